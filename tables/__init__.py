"""The generators of the groups, their decomposition tables and the flow charts, as JSON.

`odegalois tables --regenerate FOLDER` computes decompositions.json and charts.json from
generators.json and families.json.
"""
