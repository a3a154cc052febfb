names: [InputError, ScenarioWarning, SolveError, __version__, backtest, details, fit, optimize, report,
  reproduce, simulate]
arguments:
  backtest:
  - [history, POSITIONAL_OR_KEYWORD, null]
  - [start, POSITIONAL_OR_KEYWORD, null]
  - [end, POSITIONAL_OR_KEYWORD, null]
  - [capacity, KEYWORD_ONLY, null]
  - [overrides, KEYWORD_ONLY, null]
  - [out, KEYWORD_ONLY, null]
  - [jobs, KEYWORD_ONLY, 1]
  details:
  - [scenario, POSITIONAL_OR_KEYWORD, null]
  - [overrides, KEYWORD_ONLY, null]
  - [cases, KEYWORD_ONLY, null]
  - [jobs, KEYWORD_ONLY, 1]
  - [scheduler, KEYWORD_ONLY, null]
  fit:
  - [history, POSITIONAL_OR_KEYWORD, null]
  - [out, POSITIONAL_OR_KEYWORD, null]
  - [start, KEYWORD_ONLY, null]
  - [end, KEYWORD_ONLY, null]
  - [overrides, KEYWORD_ONLY, null]
  optimize:
  - [scenario, POSITIONAL_OR_KEYWORD, null]
  - [overrides, KEYWORD_ONLY, null]
  - [cases, KEYWORD_ONLY, null]
  - [jobs, KEYWORD_ONLY, 1]
  - [scheduler, KEYWORD_ONLY, null]
  report:
  - [scenario, POSITIONAL_OR_KEYWORD, null]
  - [out, POSITIONAL_OR_KEYWORD, null]
  - [samples, KEYWORD_ONLY, null]
  - [seed, KEYWORD_ONLY, 0]
  - [overrides, KEYWORD_ONLY, null]
  - [cases, KEYWORD_ONLY, null]
  - [jobs, KEYWORD_ONLY, 1]
  - [scheduler, KEYWORD_ONLY, null]
  reproduce:
  - [name, POSITIONAL_OR_KEYWORD, null]
  - [out_dir, KEYWORD_ONLY, null]
  - [jobs, KEYWORD_ONLY, 1]
  - [scheduler, KEYWORD_ONLY, null]
  simulate:
  - [scenario, POSITIONAL_OR_KEYWORD, null]
  - [samples, POSITIONAL_OR_KEYWORD, null]
  - [seed, POSITIONAL_OR_KEYWORD, 0]
  - [overrides, KEYWORD_ONLY, null]
  - [cases, KEYWORD_ONLY, null]
  - [jobs, KEYWORD_ONLY, 1]
  - [scheduler, KEYWORD_ONLY, null]
options:
  optimize: [--cases, --columns, --debug, --detail, --format, --jobs, --out, --plot, --resume, --scheduler,
    --set]
  simulate: [--cases, --columns, --debug, --detail, --format, --jobs, --out, --plot, --resume, --samples,
    --scheduler, --seed, --set]
  report: [--cases, --debug, --jobs, --out, --samples, --scheduler, --seed, --set]
  reproduce: [--columns, --debug, --format, --jobs, --list, --out-dir, --scheduler]
  fit: [--debug, --from, --out, --set, --to]
  backtest: [--capacity, --columns, --debug, --format, --from, --jobs, --out, --set, --to]
  init: [--debug]
  validate: [--cases, --debug, --schema, --set]
models:
  callable: [CallableProblem, CallableResult, solve]
  overbooking: [OverbookingProblem, OverbookingResult, solve]
  multifare: [MultifareProblem, MultifareResult, solve]
  flexible: [FlexibleProblem, FlexibleResult, solve]
  reset: [ResetProblem, ResetResult, solve]
  duopoly: [DuopolyProblem, DuopolyResult, solve]
  network: [NetworkProblem, NetworkResult, solve]
details:
  network-booked:
    availability: [product, open, fare, cost, opens_after]
    bid_prices: [resource, period, seats_left, bid_price]
    products: [product, fare, demand, participation, sales, sales_error, revenue]
    resources: [resource, capacity, bid_price, load, load_error, load_factor, revenue, revenue_error]
    revenue_by_premium: [offer, premium, participation, expected_revenue, gain, gain_error]
    settlement: [product, way, tickets, cost]
  network-sheets:
    bid_prices: [resource, period, seats_left, bid_price]
    flexible_sources: [product, taken_from, tickets, tickets_error]
    products: [product, fare, demand, participation, sales, sales_error, revenue, base_sales, base_sales_error,
      extra_sales, extra_sales_error]
    resources: [resource, capacity, bid_price, load, load_error, load_factor, revenue, revenue_error,
      base_load, base_load_error, gain, gain_error]
    revenue_by_premium: [offer, premium, participation, expected_revenue, gain, gain_error]
