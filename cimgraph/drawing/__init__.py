"""Pictures of models, paths and results.

`view_panels` turns a model or a result into a `Scene`, with places from `layout` and curves from
`routing`. `svg`, `dot` and `tikz` each write a scene, so every format shows the same picture.
"""
