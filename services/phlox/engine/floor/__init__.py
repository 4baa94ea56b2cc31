"""The trading floor (Options 8): what its system records, validates, allocates and reports."""
