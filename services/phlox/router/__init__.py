"""The router: away markets' quotes in, routed orders out, and their fills back."""
