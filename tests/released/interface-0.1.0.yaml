names: [InputError, ScenarioWarning, SolveError, __version__, optimize, simulate]
arguments:
  optimize:
  - [scenario, POSITIONAL_OR_KEYWORD, null]
  - [overrides, KEYWORD_ONLY, null]
  - [cases, KEYWORD_ONLY, null]
  - [jobs, KEYWORD_ONLY, 1]
  - [scheduler, KEYWORD_ONLY, null]
  simulate:
  - [scenario, POSITIONAL_OR_KEYWORD, null]
  - [samples, POSITIONAL_OR_KEYWORD, 100000]
  - [seed, POSITIONAL_OR_KEYWORD, 0]
  - [overrides, KEYWORD_ONLY, null]
  - [cases, KEYWORD_ONLY, null]
  - [jobs, KEYWORD_ONLY, 1]
  - [scheduler, KEYWORD_ONLY, null]
options:
  optimize: [--cases, --debug, --detail, --format, --jobs, --out, --plot, --resume, --scheduler, --set]
  simulate: [--cases, --debug, --detail, --format, --jobs, --out, --plot, --resume, --samples, --scheduler,
    --seed, --set]
  report: [--cases, --debug, --jobs, --out, --samples, --scheduler, --seed, --set]
  reproduce: [--debug, --jobs, --list, --out-dir, --scheduler]
  fit: [--debug, --out]
  init: [--debug]
  validate: [--cases, --debug, --schema, --set]
models:
  callable: [CallableProblem, CallableResult, solve]
  overbooking: [OverbookingProblem, OverbookingResult, solve]
  multifare: [MultifareProblem, MultifareResult, solve]
  flexible: [FlexibleProblem, FlexibleResult, solve]
  reset: [ResetProblem, ResetResult, solve]
  duopoly: [DuopolyProblem, DuopolyResult, solve]
details:
  callable:
    revenue_by_limit: [booking_limit, expected_revenue, base_revenue]
    revenue_by_recall_price: [recall_price, participation, booking_limit, expected_revenue]
    call_gain_distribution: [call_gain, probability, calls, seats_resold]
  duopoly:
    payoffs: [offers, limit_north, limit_south, revenue_north, revenue_south, is_equilibrium]
    best_responses: [offers, airline, rival_limit, best_limit]
  flexible:
    second_period_limits: [flexible_bookings, seats_left_A, seats_left_B, high_limit_A, high_limit_B,
      second_period_revenue]
    revenue_by_flexible_limit: [limit_flexible, expected_revenue]
  flexible-booked:
    second_period_limits: [flexible_bookings, seats_left_A, seats_left_B, high_limit_A, high_limit_B,
      second_period_revenue]
  flexible-choice:
    second_period_limits: [flexible_bookings, seats_left_A, seats_left_B, high_limit_A, high_limit_B,
      second_period_revenue]
    revenue_by_flexible_limit: [limit_flexible, expected_revenue]
    revenue_by_flexible_fare: [flexible_fare, expected_revenue, induced_demand, cannibalized_demand, limit_A,
      limit_B, limit_flexible]
  induction:
    revenue_by_limit: [booking_limit, expected_revenue, base_revenue]
    revenue_by_recall_price: [recall_price, participation, booking_limit, expected_revenue]
    call_gain_distribution: [call_gain, probability, calls, seats_resold]
  multifare:
    protection_by_callables_held: [callables_held, probability, protection_M, protection_B, protection_Y,
      protection_J]
    revenue_by_limit: [booking_limit, expected_revenue, base_revenue]
    revenue_by_recall_price: [recall_price, participation, booking_limit, expected_revenue]
  overbooking:
    revenue_by_limit: [booking_limit, expected_revenue, base_revenue]
    revenue_by_recall_price: [recall_price, participation, booking_limit, expected_revenue]
  reset:
    revenue_by_limit: [booking_limit, expected_revenue, base_revenue, down_probability]
    revenue_by_recall_price: [recall_price, expected_revenue]
  walk-up:
    revenue_by_limit: [booking_limit, expected_revenue, base_revenue]
    revenue_by_recall_price: [recall_price, participation, booking_limit, expected_revenue]
    call_gain_distribution: [call_gain, probability, calls, seats_resold]
    calls_by_early_demand: [early_requests, probability, seats_for_walk_ups, calls_if_limit_reached]
