"""From a study and a library to a Result.

``runner`` is the one path. ``groups``, ``longitudinal`` and ``mz`` each plan one kind of analysis for it.
"""
