"""The Python half of the optkit command; each tool is a module with a main function."""
