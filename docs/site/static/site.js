// Where the theme and Sphinx's search need help.

// The figures are drawn on white. The theme would follow a choice that another site has stored.
function stayLight() {
  const { dataset } = document.documentElement;
  if (dataset.theme !== "light") dataset.theme = "light";
}
stayLight();
new MutationObserver(stayLight).observe(document.documentElement, { attributes: true });

// Sphinx takes this in place of its own. It joins words as `JoiningEnglish` in conf.py does.
var splitQuery = (query) =>
  query
    .replace(/(\p{L})-(?=\p{L})/gu, "$1")
    .replace(/(\p{L}{4,}?)s? (\d)\b/gu, "$1$2")
    .split(/[^\p{L}\p{N}_]+/u)
    .filter(Boolean);

// Sphinx marks nothing on a page that can search, and with this theme every page can.
function showSearchTerms() {
  const terms = (localStorage.getItem("sphinx_highlight_terms") ?? "").split(" ").filter(Boolean);
  localStorage.removeItem("sphinx_highlight_terms");
  const article = document.querySelector("article");
  for (const term of terms) {
    const spellings = article.textContent.toLowerCase().match(RegExp([...term].join("s?[- ]?"), "g"));
    new Set(spellings).forEach((spelling) => _highlightText(article, spelling, "highlighted"));
  }
  const marks = [...article.querySelectorAll(".highlighted")];
  const first = marks.find((mark) => !mark.closest("details:not([open])")) ?? marks[0];
  if (first && !location.hash) {
    first.closest("details")?.setAttribute("open", "");
    first.scrollIntoView({ block: "center", behavior: "instant" });
  }
}

addEventListener("load", () => {
  if (DOCUMENTATION_OPTIONS.pagename !== "search") showSearchTerms();
});

// Of pages that match equally well, the notebooks on the paper come first.
document.addEventListener("DOMContentLoaded", () => {
  Scorer.score = ([page, , , , score]) => score + (page.startsWith("results/") ? 1 : 0);
});

// On a phone, the contents are a drawer that would cover the place just chosen.
document.addEventListener("click", ({ target }) => target.closest("dialog a")?.closest("dialog").close());
