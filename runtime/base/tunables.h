/* Every number that trades time against quality, by room. None can make an answer wrong.
 *
 * C reads one with CC_TUNED, and Python as an attribute of `budget.tuning`. The environment
 * variable CYCLECUT_TUNING changes some, as in "patience=2,overrun=3". They are for developers, and
 * no part of the interface. Work is in nominal nanoseconds. This file is included once for each use
 * of the list, with TUNABLE(name, default, meaning) defined. */
/* clang-format off */

/* ---- decompose: tree decompositions ---- */
TUNABLE(order_search_share,    0.15,  "Share of the predicted run that the search for an order may take")
TUNABLE(order_search_decay,    0.7,   "What is left of that share after each round that gains nothing")
TUNABLE(order_search_cap,      8e9,   "Most work for that search")
TUNABLE(order_far_excess,      100,   "Factor by which tables do not fit, from which that cap decays too")
TUNABLE(order_hopeless,        1e19,  "Predicted work at which that search gives up")
TUNABLE(order_many_edges,      4e4,   "Edges from which least fill waits until it may pay")
TUNABLE(order_polish,          1e6,   "Work for each vertex on a decomposition that is saved")
TUNABLE(order_polish_cap,      3e8,   "Most work on such a decomposition")
TUNABLE(order_energy_power,    0.6,   "Annealing lowers the sum of work^this, so cheap bags count too")
TUNABLE(order_coldest,         0.3,   "Its last temperature, in mean energies")
TUNABLE(order_rise,            10,    "Temperatures that a move may climb before it gives up")

/* ---- decompose: expressions ---- */
TUNABLE(useful_labels,         12,    "Labels across a cut beyond which no expression is sought")
TUNABLE(cheap_expression,      5e8,   "Work up to which a given expression runs at once")
TUNABLE(modules_up_to,         1500,  "Vertices up to which modules are sought, in quadratic time")
TUNABLE(cut_tree_starts,       4,     "Greedy orders from which the best cut tree is taken")
TUNABLE(cut_tree_moves,        3000,  "Rotations of the cut tree for each vertex")
TUNABLE(cut_tree_most_moves,   3e6,   "Most rotations in all")
TUNABLE(cut_tree_hottest,      0.6,   "First temperature of those rotations")
TUNABLE(cut_tree_coldest,      0.02,  "Their last temperature")

/* ---- tables ---- */
TUNABLE(checkpoint_bytes,      0x1p25, "Bytes that checkpoints may take before any is dropped")
TUNABLE(checkpoint_node_bytes, 384,   "More such bytes for each node, since close checkpoints save work")
TUNABLE(cheap_checkpoints,     5e7,   "Predicted bytes below which checkpoints beat a second pass")
TUNABLE(thread_work,           3e4,   "Work that makes a thread worth waking")
TUNABLE(pipeline_from,         0x1p23, "Bytes from which a table goes through steps in tiles")
TUNABLE(short_pipeline_tile,   0x1p24, "Bytes of a tile for up to three steps: the shared cache")
TUNABLE(long_pipeline_tile,    0x1p20, "Bytes of a tile for more steps: a core's own cache")
TUNABLE(graded_from,           4,     "Shared positions from which a union omits one's second state")
TUNABLE(ranked_from,           1024,  "Words from which a block may be worth the ranked product")
TUNABLE(row_terms,             24,    "Terms that a row of the direct product should have")
TUNABLE(table_bound_work,      100,   "Work for each vertex from which a table gets a degree bound")
TUNABLE(most_sliced_here,      12,    "Vertices that slicing may fix on one machine")
TUNABLE(most_sliced_away,      16,    "Vertices that it may fix for a cluster")
TUNABLE(sliced_excess,         10,    "Factor by which the finest slices may be predicted not to fit")
TUNABLE(hopeless_excess,       1e6,   "Factor by which blocks may be, since pruning may save that much")

/* ---- tables: dense ones ---- */
TUNABLE(dense_tile,            8e5,   "Bytes of a tile, which should be about a core's own cache")
TUNABLE(union_list_bytes,      16384, "Bytes of the result that one call of a union's kernel covers")
TUNABLE(full_lanes,            0.8,   "Share of the lanes from which no further axis is put in them")
TUNABLE(lanes_from,            64,    "Entries from which a table has any axis in the lanes")
TUNABLE(blocks_tried_from,     1e8,   "Work of dense tables from which blocks may get an attempt")
TUNABLE(blocks_share,          0.05,  "Share of that work for the attempt")
TUNABLE(blocks_attempt_cap,    1e9,   "Most work for the attempt")

/* ---- search: rules ---- */
TUNABLE(skipped_rules,         0,     "A bit for each rule that branching leaves out")
TUNABLE(small_core,            15000, "Vertices up to which any change earns a rule another pass")
TUNABLE(easy_rounds,           40,    "Rounds for which that holds: a rule can creep along a grid")
TUNABLE(vertices_per_change,   30,    "Otherwise, a pass needs one change for so many vertices")
TUNABLE(twin_degree,           16,    "Highest degree at which twins are sought")
TUNABLE(spike_degree,          6,     "Degree up to which any neighbour may be a crown's spike")
TUNABLE(centre_per_spike,      8,     "Factor by which a centre's degree must exceed a larger spike's")
TUNABLE(flower_failures,       3,     "Vertices without enough petals that end the flower rule")

/* ---- search: local search, with temperatures in typical weights ---- */
TUNABLE(anneal_hottest,        0.14,  "First temperature of annealing")
TUNABLE(anneal_coldest,        0.06,  "Its last temperature")
TUNABLE(anneal_forks,          3,     "Places at which the cycles of one move may branch")
TUNABLE(region_passes,         3,     "Passes over the graph in one call")
TUNABLE(region_set_ups,        8,     "Least work on a region, in multiples of setting it up")
TUNABLE(decimation_coldness,   14,    "Inverse temperature of belief propagation")
TUNABLE(decimation_sweeps,     20,    "Its sweeps before the first vertex is taken")

/* ---- search: the relaxation ---- */
TUNABLE(relax_hottest,         0.15,  "Temperature at which the root's first pass starts")
TUNABLE(relax_first_cooling,   0.55,  "Its cooling factor: hasty, so a huge graph soon has a bound")
TUNABLE(relax_rough_above,     0.04,  "Temperature above which that pass seeks no rows")
TUNABLE(relax_rough_sweeps,    3,     "Its sweeps at each of those temperatures")
TUNABLE(relax_first_coldest,   0.003, "Its last temperature")
TUNABLE(relax_reheat,          0.06,  "Temperature at which later passes start")
TUNABLE(relax_cooling,         0.8,   "Cooling factor of the second pass; later ones are slower")
TUNABLE(relax_coldest,         0.0005, "Last temperature of those, and of a node")
TUNABLE(relax_root_sweeps,     8,     "Sweeps at each temperature in the first two passes")
TUNABLE(relax_worthwhile_gain, 3,     "Typical weights that a pass must gain to earn the next")
TUNABLE(relax_node_heat,       0.006, "First temperature at a node; more would spoil its prices")
TUNABLE(relax_node_cooling,    0.5,   "Cooling factor there")
TUNABLE(relax_node_sweeps,     20,    "Sweeps at each temperature there")
TUNABLE(row_violation,         0.08,  "By how much a clique or a cycle must be violated to get a row")
TUNABLE(row_unlikely,          0.05,  "Chance of being kept below which a vertex is in no new row")
TUNABLE(row_unpromising,       0.15,  "Chance of being kept below which it starts no clique")
TUNABLE(vertices_per_row,      5000,  "Separation rests if it finds less than a row for so many")
TUNABLE(separation_rest,       4,     "Calls for which it then rests")
TUNABLE(separator_violation,   0.05,  "By how much a separator must be violated to get a row")
TUNABLE(separator_growth,      60,    "Vertices by which the region within a separator may grow")
TUNABLE(separator_size,        100,   "Most vertices in a separator")

/* ---- search: branching ---- */
TUNABLE(gain_fading,           0.98,  "Weight of a vertex's earlier gains beside its latest")
TUNABLE(pull_of_fixed,         10,    "On a grid-like graph, how much a fixed neighbour attracts")
TUNABLE(least_doubt,           0.005, "Doubt that remains about a vertex of which the bound is sure")
TUNABLE(hub_from,              1.2,   "Mean degrees from which a vertex is doubted more")
TUNABLE(hub_doubt,             0.4,   "That doubt, for each further mean degree")
TUNABLE(grid_like_gain,        0.01,  "Grid-like: the relaxation beats degrees by less for each vertex")
TUNABLE(split_work,            2e4,   "Work that tables get for each vertex that has split off")
TUNABLE(parity_work,           1e6,   "Work that matroid parity gets for each vertex")
TUNABLE(parity_window,         128,   "Cycles on which matroid parity runs at first")
TUNABLE(parity_tries,          4,     "Failures after which that window doubles")
TUNABLE(handoff_from,          5e7,   "Work of a subtree from which its sibling is offered to tables")
TUNABLE(whole_share,           0.5,   "Share of that work which they get")
TUNABLE(wasted_share,          0.04,  "Share of all work that declined hand-offs may take")

/* ---- solvers: which components are hard ---- */
TUNABLE(easy_work,             1e7,   "Work of tables that run at once")
TUNABLE(root_work,             8000,  "What the root's relaxation costs for each edge, by comparison")
TUNABLE(easy_bundle,           5e7,   "Work of one bundle of easy components")

/* ---- solvers: rounds, in which branching gets the whole effort ---- */
TUNABLE(first_effort,          4e6,   "Effort of the first round")
TUNABLE(first_edge_effort,     1000,  "The same for each edge, if that is more")
TUNABLE(largest_effort,        3e10,  "Past this, only branching and local search that pays get more")
TUNABLE(local_share,           0.4,   "Share of a round for local search, halved after each failure")
TUNABLE(least_local_share,     0.05,  "Its least share")
TUNABLE(order_share,           0.25,  "Share of a round for narrowing the decomposition")
TUNABLE(order_horizon,         3000,  "Factor within which tables must be of running, for that")
TUNABLE(decimation_effort,     0.5,   "Share of all effort so far that a finer decimation may take")
TUNABLE(decimation_rough,      0.02,  "Share of the vertices that the first one takes at a time")
TUNABLE(decimation_finer,      0.004, "The same for the second")
TUNABLE(decimation_finest,     0.001, "The same for the third")
TUNABLE(patience,              4,     "Tables run once they should take this many times the effort")
TUNABLE(overrun,               2.5,   "They are given up at this many times what they should take")
TUNABLE(hope,                  300,   "Within this many times the effort, they get short attempts")
TUNABLE(attempt_share,         0.3,   "Share of a round for such an attempt")
TUNABLE(promising_twins,       0.15,  "Share of twins from which an expression is sought early")
TUNABLE(bounding_share,        0.05,  "Share of requested tables' work for local search before them")
TUNABLE(bounding_cap,          2e9,   "Most work for that local search")

/* ---- solvers: branching ---- */
TUNABLE(first_increment,       0.2,   "Typical weights by which the first search raises the bound")
TUNABLE(increment_cost,        4,     "Factor by which each such search should cost more than the last")
TUNABLE(report_every,          5e7,   "Work after which the root's bound is reported")
TUNABLE(least_piece,           4e7,   "Work after which a subtree that is still open is split")
TUNABLE(piece_scale,           4e6,   "Pieces grow to the geometric mean of this and all work so far")
TUNABLE(first_restart,         1e7,   "On a grid-like graph, work before the first restart")
TUNABLE(last_short_restart,    1e9,   "Work up to which restarts double, and then grow faster")

/* ---- solvers: threads and clusters ---- */
TUNABLE(parallel_from,         2e7,   "Work that is worth handing to another thread")
TUNABLE(travel_edges,          1e4,   "Edges up to which a hard part goes to a worker whole")
TUNABLE(travel_effort,         1e8,   "Effort of a round, for each open part, up to which it does")
TUNABLE(ahead_share,           0.2,   "Share of the memory for outcomes whose turn has not come")
TUNABLE(trivial_work,          1e5,   "Work of tables that are over before a cluster could start them")

/* ---- solvers: ties ---- */
TUNABLE(tie_core_growth,       40,    "Vertices that the questions about one batch may add to the core")
TUNABLE(tie_walk_work,         3000,  "Work for each edge in one stretch of a walk among ties")
TUNABLE(tie_idle_walks,        8,     "Stretches without news that end the walk")
