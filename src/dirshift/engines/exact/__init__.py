"""Engines that sum every term that double precision can resolve."""
