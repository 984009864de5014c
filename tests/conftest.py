import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(params=["dense", "sparse"])
def either_coverage(request, monkeypatch):
    """Run a test under both representations of coverage, whatever the size of its graph."""
    if request.param == "sparse":
        monkeypatch.setattr("dynsub.problems.coverage.objective.MOST_DENSE_ELEMENTS", 0)
