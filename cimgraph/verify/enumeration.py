"""A released import path. The code is in `cimgraph.spaces.enumeration`."""

from cimgraph.spaces.enumeration import Shape, enumerate_mixtures

__all__ = ["Shape", "enumerate_mixtures"]
