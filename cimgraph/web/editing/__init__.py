"""Edits made in a picture, as the least change to the model's text. Comments always stay.

`source` finds statements in the text and splices it, and `chains` rewrites single statements.
`edges`, `variables` and `dags` hold the edits, each a function from a `Source` to a new one.
"""
