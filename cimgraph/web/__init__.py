"""Pages for a browser. Python works out every answer, and the scripts only show them."""
