description: Figure 2 of the flexible paper
model: flexible
flights:
  A:
    capacity: 100
    low: {fare: 150}
    high: {fare: 200, demand: {distribution: poisson, mean: 75}}
  B:
    capacity: 100
    low: {fare: 150}
    high: {fare: 200, demand: {distribution: poisson, mean: 25}}
flexible: {fare: 100}
choice:
  # The paper rounds these to 444, 186 and 168. Least squares on its printed demands gives:
  buyers: 443.93
  willingness_to_pay:
    A: {distribution: uniform, min: 0, max: 186.025}
    B: {distribution: uniform, min: 0, max: 167.695}
  information_value: 10
sweep:
  choice.information_value: [10, 30]
  flexible.fare: {from: 50, to: 140, step: 1}
