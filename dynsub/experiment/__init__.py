"""The method: budget walks, the protocol, statistics, and tables and plots of errors."""
