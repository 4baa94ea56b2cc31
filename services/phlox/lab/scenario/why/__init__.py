"""The explanations, each with its rule. The console gives them too."""
