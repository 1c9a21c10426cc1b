"""The rendered book: Sphinx with MyST-NB and the Furo theme."""
