"""Private. A study for QGIS and Google Earth.

Start with `_layer_styles`, which `_features` fills and `_qgis_project` refers to.
"""
