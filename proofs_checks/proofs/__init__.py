"""Proofs for any number of variables and DAGs, in first-order steps that Z3 checks.

Read `definitions.py` first. Each proof is a module that follows its section of docs/proofs.md.
"""
