"""Writes first drafts for an author: cases, and skeletons of skills."""
