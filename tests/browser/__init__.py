"""Tests in Chromium. It is a package so that they can share a browser, which closes after them."""
