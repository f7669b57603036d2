"""Tests of real processes. It is a package so that they can share a server, which stops after them."""
