# A flexible ticket that wins new customers, but also takes some from the low fares.
model: flexible
flights:
  A:
    capacity: 100
    low: {fare: 150}  # its demand comes from the choice section below
    high: {fare: 200, demand: {distribution: poisson, mean: 75}}
  B:
    capacity: 100
    low: {fare: 150}
    high: {fare: 200, demand: {distribution: poisson, mean: 25}}

flexible: {fare: auto}  # finds the best fare; or give a number

choice:
  buyers: 443.93  # the mean number of people who consider a low fare or the flexible ticket
  willingness_to_pay:
    A: {distribution: uniform, min: 0, max: 186.025}
    B: {distribution: uniform, min: 0, max: 167.695}
  information_value: 10  # what a buyer would pay to know her flight when she books
