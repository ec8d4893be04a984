# %% [markdown]
# # Conclusions
#
# We began with a designer who builds depots, an {term}`adversary` who closes some, and an operator who ships from the rest with a goal of its own. We built the model and its algorithm, repeated the paper's experiments, and then repeated them on many more networks. The shares behind this summary are on {ref}`the study's scoreboard <study-scoreboard>`.

# %% tags=["remove-cell"]
from rbo_flp import book

page = book.Page("conclusions")

# %% [markdown]
# ## What reproduced
#
# **The mathematics.** The paper's propositions hold. {term}`RO` is a lower bound on {term}`RBO`, the two agree when the {term}`penalty` is high, and nothing is built when it is low. The {term}`subproblem` can be reduced to one mixed-integer programme, and the algorithm ends at an optimum. We found {doc}`a few small slips <../book/paper-notes>` in the statements and proofs. None changes a conclusion about optimal costs.
#
# **The need for the model.** The paper argues that a designer should plan for the operator that it really has. On our {term}`draws <draw>`, in our unit of distance, {ref}`ignoring a keen operator <study-regret>` typically costs more than having one. How much depends on the capacity that RO would leave idle, and so on the size of the network and on the unit of distance. Where nearly every route pays, it costs next to nothing.
#
# **RBO builds less, and fills what it builds.** Where the numbers of sites differ, RO's is nearly always the larger, and RBO's {term}`utilisation` is usually the higher.
#
# **Risk favours centralising.** As the paper's abstract says, RBO tends to serve more under small disruptions and RO under large ones. At the paper's size and over its range of penalties, both hold in more draws than not, though far from all.
#
# ## What held only in part
#
# **More service, at a lower cost for each unit.** Some networks do exactly this, and {ref}`the book's default is one <data-seed>`. But at Table 2's penalty, in our unit of distance, most draws do not. With {ref}`other penalties, capacities and fixed costs <study-when>`, either model can serve much more than the other.
#
# The reason is the most general lesson of this book. Changing the goal of the player who moves last also changes the choice of the player who moves first. The operator's zeal makes every site dearer to own, and the designer answers by owning fewer. Either effect can win.
#
# **The role of the penalty.** The paper advises centralising when the penalty is high. In our draws RO's advantage is greatest at a {doc}`low penalty <penalty>`, where RBO's designer refuses to build.
#
# **The speed of the algorithm.** We timed {term}`C&CG` and its shortcut, {term}`DDU`, in {doc}`our reconstruction <table3>` of the paper's formulation, with another solver and other data.

# %% tags=["remove-input"]
verdicts = book.table3_verdicts().drop("ends")[["says", "verdict"]]
page.table(
    "algorithm",
    verdicts.set_axis(["The paper says", "We find it"], axis=1),
    "A claim that is not seen here may still be true of the authors' code.",
)

# %% [markdown]
# ## How much rests on ties
#
# RBO's operator ignores cost when it decides how much to ship. Yet among the many ways to ship that much, it picks the cheapest: the model is {term}`optimistic`. In our draws, where most routes cost more than the penalty, that assumption matters far more than the difference between RO and RBO. Let the ties go against the designer, and the same operator may haul goods from the far side of the map.

# %% tags=["remove-input"]
runs = book.recorded("operators")[0].query("met == 'careless'")
opened = runs.pivot(index=["size", "seed"], columns="planned", values="n_open")
built = opened[opened.paper > 0]
book.say(
    f"At Γ = 2, RBO builds something in {len(built):,} of {len(opened):,} "
    "draws. A designer who expects such a careless operator does best to "
    f"**build nothing in {(built.careless == 0).sum():,}** of those."
)

# %% [markdown]
# A real operator is unlikely to be either perfect or perverse. But an operator who is judged on service alone has no reason to be thrifty, so the paper's results need something that makes it so. We measure this, and the cost of priorities and of fairness, {doc}`with other operators <operators>`.
#
# ## What we cannot say
#
# We had the paper's text, but not its data, its figures, its appendices or its code. We had to guess the unit of distance and the spread of the random points, and the results are sensitive to the first of these. We derived the appendices' models ourselves, with our own constants, and ran them on other solvers and another machine. Our RO agrees with {ref}`other people's published optima <speed-published>`. RBO, where it differs from RO, has no such outside check, only our own brute force.
#
# So nothing here shows that a number in the paper is wrong. What the study shows is how far a finding on one network can be trusted on the next.
#
# ## For a planner
#
# 1. **Find out how your depots are really run.** If they are judged on demand served, or on how full they are, use RBO. If each shipment is decided on cost, use RO. If it is neither, {doc}`describe your own operator <operators>`.
# 2. **Compare your penalty with your shipping costs.** If every route exists and costs less than the penalty, the two models agree and the first question does not matter.
# 3. **Solve for several values of Γ and of the penalty.** Both are judgements. Prefer a {term}`design` that stays good across them.
# 4. **Read the service beside the cost.** The cheapest answer to a keen operator may be to build very little. If that is unacceptable, your penalty is too low, or you need a rule such as a least number of sites.
# 5. **Promise only the guaranteed {term}`service`.** The disruption that costs the most need not be the one that serves the least.
#
# You can do all of these {doc}`on your own files <own_network>`.
#
# ## For a modeller
#
# The {ref}`outline of the method <own-model>` is not particular to depots. It suits a robust {term}`bilevel problem` with finitely many {term}`scenarios <scenario>`, whose operator solves a linear programme and breaks ties in the designer's favour. The {term}`master problem` gets a copy of the operator's optimality conditions for each scenario, and the subproblem needs a {term}`level reduction` first.
#
# The constants do not come with it. The level reduction puts a price $\lambda$ on the operator's objective, and the subproblem is exact only if its bound on $\lambda$ is valid. Ours rests on the paper's operator counting every unit of demand alike. If an operator's coefficients are all multiples of some step $\delta$, as a few tiers of priority are, a bound still follows in a flow problem: the cost of the longest chain of reroutings, over $\delta$. With arbitrary real coefficients, such as travel times, two plans can be nearly tied for the operator and far apart for the designer, and we know of no useful bound. Then keep the master, and find the worst case by listing the scenarios.
#
# So derive every {term}`big-M` from the data, because a guessed constant can give a wrong answer that looks optimal. Use DDU only {ref}`where it is safe <table3-river>`. And test the whole against plain enumeration, on networks small enough to list.
#
# Then look for structure, because the general method is slow. With every route present, the operator's optimum can be written down without solving anything, and {doc}`much faster methods <speed>` follow. With {doc}`routes missing <missing_routes>` that shortcut fails, while the paper's master problem works unchanged. It is worth knowing both.
#
# ## Where the model stops
#
# The model has one product, one period and one tier of sites. Demand is known, and may be split between sites. A site fails wholly or not at all, routes never fail, and no failure is likelier than another. The operator is a single agent, where real ones are several.
#
# The paper also lets any Γ sites fail together, however far apart they are, and minimises the worst case alone. This book relaxes both: failures can {doc}`come by region <operators>`, and the {doc}`normal year can count too <own_network>`.
#
# ## Related work
#
# The paper joins two lines of research: location under disruption, and bilevel optimisation. These are places to start in each.
#
# ### Location when sites can fail
#
# {cite:t}`daskin1995` is a textbook on the classical location models, and the source of our data. {cite:t}`snyder2005` let sites fail with known probabilities and take the expected cost of failures into account, and {cite:t}`cui2010` continue that line. {cite:t}`snyder2016` review models of supply disruption more widely.
#
# Such models need probabilities, which are hard to estimate for rare events. Robust optimisation asks only for a set of possibilities. The idea of a budget Γ that limits how much can go wrong at once is best known from {cite:t}`bertsimas2004`. {cite:t}`bental2004` let some decisions wait until the uncertainty is revealed, which gives the two stages that we use.
#
# {cite:t}`zeng2013` introduced C&CG for two-stage robust problems. {cite:t}`an2014` apply it to siting a fixed number of unreliable facilities, and {cite:t}`cheng2021omega` to location with fixed costs, where both demand and failures are uncertain. Our RO is a model of this family. In a related family, the sites already exist and the question is which to protect from an attacker {cite:p}`scaparra2008`.
#
# ### Bilevel optimisation
#
# Problems with another optimisation problem among their constraints go back to {cite:t}`bracken1973`. Replacing the follower by its KKT conditions, with binary variables and big-M constants, is due to {cite:t}`fortuny1981`. It is still the usual method, and it has a trap. {cite:t}`pineda2019` show that tuning the constants by trial and error can give wrong answers, and {cite:t}`kleinert2020` show that checking them is hard in general. That is why this book derives them.
#
# The {term}`pessimistic` problem is studied by {cite:t}`wiesemann2013`, and the level reduction is from {cite:t}`zeng2020`. {cite:t}`beck2023` survey bilevel optimisation under uncertainty. The paper takes its algorithm from the thesis of {cite:t}`xu2023`, and the idea of gaining speed through DDU from {cite:t}`zeng2022`.
#
# ### Where the paper sits
#
# The paper's Table 1 sorts its nearest neighbours by their levels, their stages, and how they treat uncertainty. The classification below is the paper's.
#
# | Levels | Uncertainty | Stages | Examples |
# |---|---|---|---|
# | one | probabilities | one | {cite:t}`snyder2005` |
# | one | probabilities | two | {cite:t}`paul2019` |
# | one | worst case | one | {cite:t}`gulpinar2013` |
# | one | worst case | two | {cite:t}`an2014`, {cite:t}`cheng2021omega`; **RO here** |
# | two | none | – | {cite:t}`hansen2004`, {cite:t}`lamontagne2023` |
# | two | probabilities | two | {cite:t}`yeh2015`, {cite:t}`li2021` |
# | two | worst case | one | {cite:t}`li2023` |
# | two | worst case | two | {cite:t}`xiong2021`, for resource recovery; **RBO here**, for location |
#
# ## Questions for a project
#
# We have not answered these. Each can be started from the code that you have built.
#
# - **Can a contract align the players?** Suppose that the designer may cap each site's shipments, or forbid some routes, before the failures are known. How much of RO's saving does it win back, and what happens to service?
# - **What if a site can fail in part?** Under RBO, losing half a site can cost more than losing all of it, so the worst case need not be among the scenarios that we list. How would you find it?
# - **What if each depot has its own operator?** They then compete for the near customers, and the last stage is a game. Is it closer to RO or to RBO?
