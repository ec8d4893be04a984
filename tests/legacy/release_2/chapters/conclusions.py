# %% [markdown]
# # Conclusions
#
# We began with a designer who builds depots, an {term}`adversary` who closes some, and an operator who ships from the rest with a goal of its own. We built the model and its algorithm, repeated the paper's experiments, and then repeated them on many more networks.
#
# This chapter gathers what came of that. It says what reproduced and what did not, what a planner and a modeller can each take away, and where the model stops. It ends with a guide to the literature, and some questions that are still open.

# %% tags=["remove-input"]
from rbo_flp.experiments import conditions, shares, table3
from rbo_flp.experiments.claims import CLAIMS
from rbo_flp.experiments.study import recorded
from rbo_flp.experiments.wording import percent
from rbo_flp.publish.page import say

study = recorded()[0]["6x40"]
own = study.query("percentile < 0 and ro_open + rbo_open > 0")

# %% [markdown]
# ## What reproduced
#
# **The mathematics.** The paper's propositions hold. {term}`RO` is a lower bound on {term}`RBO`, the two agree when the {term}`penalty` is high, and nothing is built when it is low. The {term}`subproblem` can be reduced to one mixed-integer programme, and the algorithm ends at an optimum. We found a few small slips in the statements and proofs, which are {doc}`listed with their repairs <../book/paper-notes>`. None changes a conclusion about optimal costs.
#
# **The need for the model.** The paper's central argument is that a designer should plan for the operator that it really has. Our experiments make that case more strongly than the paper does.

# %% tags=["remove-input"]
at_two = own[own.gamma == 2]
price = (at_two.rbo_cost / at_two.ro_cost - 1).median()
unequal = CLAIMS["ro_opens_more"].cells(study)
used = shares.by_gamma(study, CLAIMS["utilisation"]).set_index("gamma").share
say(
    f"Take the {study.seed.nunique():,} {{term}}`draws <draw>` of {{doc}}`the study <study>`, at {{term}}`Γ` = 2. An operator who puts service first adds a median of {price:.0%} to the cost, if the designer plans for it. "
    f"If the designer plans with RO instead, the cost is a median of **{shares.regret(study)[2].median():.0%}** higher again.\n\n"
    f"**RBO builds less, and fills what it builds.** Where the two models open different numbers of sites, RO opens more {percent(unequal.holds.mean())} of the time. "
    f"RBO's {{term}}`utilisation` is the higher in {percent(used[1])} of the draws at Γ = 1, and in {percent(used[3])} at Γ = 3."
)

# %% [markdown]
# ## What held only in part
#
# **More service.** The paper reports that RBO serves more demand, and usually at a lower cost for each unit. We can find networks that do exactly this, and {ref}`the book's default is one <data-seed>`. But it is not what the paper's recipe gives as a rule.

# %% tags=["remove-input"]
more = shares.outcomes(own, "gamma").rbo
gains = conditions.gains(conditions.recorded_conditions()[0]).gain
say(
    f"RBO serves more in {percent(more[0])} of the draws at Γ = 0, and in {percent(more[3])} at Γ = 3. "
    f"Across {{ref}}`other penalties, capacities and fixed costs <study-when>`, it serves on average anything from {-gains.min():.0%} of the demand less to {gains.max():.0%} more."
)

# %% [markdown]
# The reason is the most general lesson of this book. Changing the goal of the player who moves last also changes the choice of the player who moves first. The operator's zeal makes every site dearer to own, and the designer answers by owning fewer. Either effect can win.
#
# **Centralise when risk is high.** The draws agree that more failures favour RO. They do not agree that a high penalty does. RO's advantage is greatest at a {doc}`low penalty <penalty>`, where RBO's designer refuses to build.
#
# **The speed of the algorithm.** {doc}`Our version of Table 3 <table3>` tests the paper's claims about {term}`C&CG` and its shortcut, {term}`DDU`.

# %% tags=["remove-input"]
say(
    "\n".join(
        f"- *{finding.says}:* **{finding.verdict}**. {finding.found}"
        for key, finding in table3.findings().items()
        if key != "ends"
    )
)

# %% [markdown]
# ## What we cannot say
#
# We had the paper's text, but not its data, its figures, its appendices or its code. We had to guess the unit of distance and the spread of the random points, and the results are sensitive to the first of these. We derived the appendices' models ourselves, with our own constants, and ran them on other solvers and another machine.
#
# So nothing here shows that a number in the paper is wrong. What the study shows is how far a finding on one network can be trusted on the next.
#
# ## For a planner
#
# 1. **Find out how your depots are really run.** If they are judged on demand served, or on how full they are, use RBO. If the head office decides each shipment on cost, use RO.
# 2. **Compare your penalty with your shipping costs.** If every route exists and costs less than the penalty, the two models agree and the first question does not matter.
# 3. **Solve for several values of Γ and of the penalty.** Both are judgements. Prefer a {term}`design` that stays good across them.
# 4. **Read the service beside the cost.** The cheapest answer to a keen operator may be to build very little. If that is unacceptable, your penalty is too low, or you need a rule such as a least number of sites.
# 5. **Promise only the guaranteed {term}`service`.** The disruption that costs the most need not be the one that serves the least.
#
# {doc}`The chapter on your own network <own_network>` shows how to do these on your own files.
#
# ## For a modeller
#
# Little in the method is particular to depots. {ref}`The recipe for a model of your own <own-model>` applies to a robust {term}`bilevel problem` whenever the {term}`scenarios <scenario>` are finitely many and the {term}`follower` solves a linear programme. The {term}`master problem` gets a copy of the follower's {term}`KKT conditions` for each scenario, and the subproblem needs a {term}`level reduction` first.
#
# Two habits matter more than the algebra. Derive every {term}`big-M` from the data, because a guessed constant can give a wrong answer that looks optimal. And test the whole against plain enumeration, on cases small enough to list.
#
# Then look for structure, because the general method is slow. With every route present, our follower's optimum can be written down without solving anything, and {doc}`much faster methods <speed>` follow. With {doc}`routes missing <missing_routes>` that shortcut fails, while the paper's master problem works unchanged. It is worth knowing both.
#
# ## Where the model stops
#
# The model has one product, one period and one tier of sites. Demand is known, and may be split between sites. A site fails wholly or not at all, and routes never fail. Any Γ sites may fail together, however far apart they are, and no failure is likelier than another.
#
# The operator is a single agent who counts every unit of demand alike, and who breaks ties in the designer's favour. Real operators are several, and are not so obliging. Finally, the objective is the worst case alone. A design that is a little better in a disaster and much worse on every ordinary day would win.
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
# {cite:t}`zeng2013` introduced C&CG for two-stage robust problems. {cite:t}`an2014` apply it to siting a fixed number of unreliable facilities, and {cite:t}`cheng2021` to location with fixed costs, where both demand and failures are uncertain. Our RO is a model of this family. In a related family, the sites already exist and the planner chooses which to protect from an attacker {cite:p}`scaparra2008`.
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
# | one | worst case | two | {cite:t}`an2014`, {cite:t}`cheng2021`; **RO here** |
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
# - **What if the operator is careless of cost?** Let it break ties *against* the designer. Which level of the problem disappears, and how much less is built?
# - **What if the operator wants fairness?** Let it maximise the least share of any customer's demand that is met. The follower is still a linear programme, so the KKT method applies, though the constants must be derived afresh.
# - **What if failures are regional?** Let a storm close all the sites within some distance of a point. Only the set of scenarios changes. Does the designer then spread its sites further apart?
