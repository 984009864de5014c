"""From runs to findings: errors, statistics, tables, figures and the comparison with the paper."""
