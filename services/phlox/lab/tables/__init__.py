"""Tables as spreadsheets save them, whatever they hold: rows, numbers and dates."""
