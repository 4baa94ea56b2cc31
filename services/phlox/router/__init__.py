"""The router: away markets' quotes in, routed orders and stock legs out, and their fills back."""
