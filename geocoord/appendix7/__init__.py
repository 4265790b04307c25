"""Private. The equations and tables of Appendix 7, on numpy arrays: no files of the user's, no maps."""
