"""Trends, alarms, and two runs side by side."""
