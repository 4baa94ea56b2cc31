"""The daily totals that surveillance's monthly and quarterly tests need. They outlive the log."""
