"""The published tables that can be reproduced. Each is imported on first use."""

REPRODUCTIONS = {
    "table1": (
        "callable:table1",
        "Callable paper, Table 1: uniform reservation prices, low fare 150",
    ),
    "table2": (
        "callable:table2",
        "Callable paper, Table 2: uniform reservation prices, fares optimized",
    ),
    "table3": ("callable:table3", "Callable paper, Table 3: exponential reservation prices"),
    "induction": ("callable:induction", "Callable paper, section 4.4: induced demand"),
    "flexible-table1": ("flexible:table1", "Flexible paper, Table 1: the value of overbooking"),
    "flexible-table2": ("flexible:table2", "Flexible paper, Table 2: risk pooling"),
    "flexible-table3": ("flexible:table3", "Flexible paper, Table 3: value of information 10"),
    "flexible-table4": ("flexible:table4", "Flexible paper, Table 4: value of information 30"),
    "flexible-figure2": ("flexible:figure2", "Flexible paper, Figure 2: revenue by flexible fare"),
    "reset-table1": ("reset:table1", "Reset paper, Table 1: the classical model and free resets"),
    "reset-table2": ("reset:table2", "Reset paper, Table 2: free, compensated and callable resets"),
    "duopoly-study": ("duopoly:study", "Duopoly paper, section 5: 1,296 scenarios and its claims"),
}
"""The `module:function` within this package and the title of each table, by name."""
