"""The HTML report. Python works out every answer; the page's script only looks them up."""
