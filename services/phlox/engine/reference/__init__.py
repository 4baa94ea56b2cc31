"""Who may trade, and what: members, Market Makers, classes and their settings."""
