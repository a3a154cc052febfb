description: Table 4 of the flexible paper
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
  information_value: 30
cases:
  50.00: {flexible.fare: 50.00}
  60.00: {flexible.fare: 60.00}
  70.00: {flexible.fare: 70.00}
  80.00: {flexible.fare: 80.00}
  90.00: {flexible.fare: 90.00}
  97.54: {flexible.fare: 97.54}
  100.00: {flexible.fare: 100.00}
  110.00: {flexible.fare: 110.00}
  base: {flexible: null}
