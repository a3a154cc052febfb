model: network
method: exact
resources: legs.csv
products: products.csv
curves: curves.csv
offers:
  buyback: {participation: [[0, 0], [1, 0.8]]}
