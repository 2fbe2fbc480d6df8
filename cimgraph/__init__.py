"""cimgraph: a theory and verification engine for causal discovery with a mixture of DAGs.

>>> import cimgraph as cg
>>> m = cg.example("mixture-vs-fused")
>>> cg.d_separated(m, "X1", "X3"), cg.d_separated(m, "X1", "X3", graph="fused")
(True, False)
"""

import lazy_loader

__version__ = "0.2.0"

# The names are those of `__init__.pyi`. Loading each on first use keeps start-up quick.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
