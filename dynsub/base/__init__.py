"""What every layer uses: errors, checks of arguments, names, graphs and files."""
