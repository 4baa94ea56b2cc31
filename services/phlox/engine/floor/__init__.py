"""The Floor Based Management System (Options 8): it records, validates, allocates and reports."""
