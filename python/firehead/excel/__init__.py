"""The add-in: its build, its installation, and the Python that it talks to."""
