# The printed cells that are wrong, by reproduction. Each group of cells has one reason. Each column
# lists its corrected values by row, from separately written solvers, and the check's tolerance.

table1:
  - reason: A limit of 78 earns 0.03 more than 77.
    cells:
      booking_limit: {tolerance: 0, corrected: {2: 78}}

table2:
  - reason: >-
      The printed price and participation contradict each other, since a price of 231.54 gives a
      participation of 0.239. Neither is optimal.
    cells:
      recall_price: {tolerance: 0.01, corrected: {5: 232.195}}
      participation: {tolerance: 0.0001, corrected: {5: 0.24661}}

table3:
  - reason: >-
      The paper's h'(q) is p_L + 150/(1 - q) where it should be 150/(1 - q), so its policies are
      not optimal.
    cells:
      booking_limit:
        tolerance: 0
        corrected: {1: 82, 2: 88, 4: 81, 6: 77, 8: 75}
      recall_price:
        tolerance: 0.01
        corrected: {1: 168.277, 2: 197.461, 3: 174.974, 4: 198.058, 5: 196.981, 6: 217.675,
                    7: 275.06, 8: 294.919}
      participation:
        tolerance: 0.0001
        corrected: {1: 0.11472, 2: 0.27124, 3: 0.15337, 4: 0.27413, 5: 0.17569, 6: 0.28191,
                    7: 0.19244, 8: 0.29258}
      expected_revenue:
        tolerance: 0.01
        corrected: {2: 13075.053, 3: 17565.076, 4: 16619.92, 5: 21197.503, 6: 19696.114,
                    7: 29235.828, 8: 27143.65}
      gain_pct:
        tolerance: 0.001
        corrected: {2: 0.3854, 4: 1.7436, 5: 1.1412, 6: 2.5657, 7: 0.9613, 8: 1.9665}
  - reason: The printed limit of 69 earns exactly the corrected revenue. The cause is unknown.
    cells:
      base_revenue: {tolerance: 0.01, corrected: {8: 26620.169}}

induction:
  - reason: The printed figure is a simulation estimate.
    cells:
      expected_revenue: {tolerance: 0.01, corrected: {1: 26149.57, 2: 26159.83}}
  - reason: The printed optimum comes from a search by simulation, and earns 3.19 less.
    cells:
      booking_limit: {tolerance: 0, corrected: {3: 67}}
      recall_price: {tolerance: 0.01, corrected: {3: 242.01}}

flexible-table2:
  - reason: The printed figure is the revenue of a limit of 103; a limit of 107 earns more.
    cells:
      dynamic_revenue: {tolerance: 0.5, corrected: {1: 34353.9}}
  - reason: The printed base is 29,178, but its own limits earn 29,207.49.
    cells:
      base_revenue: {tolerance: 0.01, corrected: {note: 29207.49}}
      static_gain_pct:
        tolerance: 0.001
        corrected: {1: 16.831, 2: 11.327, 3: 5.948, 4: 0.696, 5: -4.427}
      dynamic_gain_pct:
        tolerance: 0.002
        corrected: {2: 12.213, 3: 6.904, 4: 1.69, 5: -3.432}

flexible-table4:
  - reason: The printed limits come from a heuristic, and earn 5.84 less than the best.
    cells:
      limit_B: {tolerance: 0, corrected: {2: 22}}
      limit_flexible: {tolerance: 0, corrected: {2: 63}}
  - reason: The printed limits come from a heuristic, and earn 2.76 less than the best.
    cells:
      limit_B: {tolerance: 0, corrected: {4: 24}}
  - reason: The printed limits come from a heuristic, and earn 23.38 less than the best.
    cells:
      limit_B: {tolerance: 0, corrected: {5: 28}}
      limit_flexible: {tolerance: 0, corrected: {5: 50}}
      expected_revenue: {tolerance: 0.01, corrected: {5: 30905.92}}
      gain_pct: {tolerance: 0.001, corrected: {5: 5.815}}

reset-table1:
  - reason: The printed revenues themselves give a small loss.
    cells:
      gain_pct: {tolerance: 0.005, corrected: {2: -0.02}}
  - reason: The printed figure counts only half of the spill after an upward reset.
    cells:
      passenger_spill_pct: {tolerance: 0.001, corrected: {2: 2.242, 4: 3.809, 6: 5.261}}

reset-table2:
  - reason: >-
      The printed CL rows do not follow from the model. Callable recalls (CL) earn what free recalls
      (R) earn minus a cost, yet in case D3 the printed CL exceeds R.
    cells:
      booking_limit: {tolerance: 0, corrected: {6: 188, 9: 144}}
      expected_revenue: {tolerance: 0.01, corrected: {3: 37921.2, 6: 45694.43, 9: 54074.04}}
      gain_pct: {tolerance: 0.001, corrected: {3: 0, 6: 0, 9: 0}}

# Here a cell is the number of scenarios in which a claim holds.
duopoly-study:
  - reason: The claim is a tendency, not a rule.
    cells:
      holds: {tolerance: 0, corrected: {Table 6: 74}}
  - reason: >-
      In 45 scenarios a limit is 0 with and without callables, and in 5 the only airline that offers callables lowers
      its limit.
    cells:
      holds: {tolerance: 0, corrected: {Limits rise: 1246}}
  # The counts below are callrm's own, so they guard against change and prove nothing. Scoring the
  # same limits on 131,072 Sobol points repeats those of section 5 within 1, and 3(3) within 3.
  - reason: The claim is a tendency, not a rule.
    cells:
      holds:
        tolerance: 0
        corrected:
          Table 3: 70
          Symmetric (1), outside Table 3: 285
          Symmetric (2): 375
          Symmetric (3): 211
          Symmetric (3), outside Table 4: 121
          Table 5: 33
          Asymmetric (1), outside Table 5: 282
          Asymmetric (2): 369
          Asymmetric (3): 214
          Asymmetric (3), outside Table 6: 74
  - reason: >-
      An airline that calls keeps high-fare customers who would have spilled to its rival, so both
      can lose.
    cells:
      holds: {tolerance: 0, corrected: {Proposition 3(3): 173}}
  - reason: >-
      With correlated demand a best response can rise slightly with the rival's limit, so the
      rival's limit sometimes moves the same way, by under 0.1 seat.
    cells:
      holds: {tolerance: 0, corrected: {Proposition 5: 1277}}
