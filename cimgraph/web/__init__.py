"""Pages for a browser. Python works out every answer, and the scripts only show them.

The report holds its answers in advance. The playground runs this library in the browser, where
`requests` answers it. Both are made of `panels`, `findings`, `watch` and `checks`.
"""
