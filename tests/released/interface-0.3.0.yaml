names: [InputError, ScenarioWarning, SolveError, __version__, backtest, compare, details, fit, optimize,
  report, reproduce, simulate]
arguments:
  backtest:
  - [history, POSITIONAL_OR_KEYWORD, null]
  - [start, POSITIONAL_OR_KEYWORD, null]
  - [end, POSITIONAL_OR_KEYWORD, null]
  - [capacity, KEYWORD_ONLY, null]
  - [overrides, KEYWORD_ONLY, null]
  - [out, KEYWORD_ONLY, null]
  - [jobs, KEYWORD_ONLY, 1]
  compare:
  - [scenario, POSITIONAL_OR_KEYWORD, null]
  - [policy, POSITIONAL_OR_KEYWORD, null]
  - [samples, POSITIONAL_OR_KEYWORD, 1000]
  - [seed, POSITIONAL_OR_KEYWORD, 0]
  - [overrides, KEYWORD_ONLY, null]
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
  hotel: [HotelProblem, HotelResult, solve]
details:
  hotel-booked:
    calls: [booking, arrival, nights, rooms, payment, call, call_from]
    hurdles: [date, sold_today, hurdle_rate, hurdle_rate_buyback]
    lowest_prices: [arrival, nights, lowest_price, lowest_price_buyback, nights_not_forecast]
    nights: [date, rooms, on_the_books, expected_occupancy, occupancy_low, occupancy_high, hurdle_rate,
      rooms_to_sell, walk_risk, occupancy_error, walk_risk_error]
