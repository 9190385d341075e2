"""Every setting of `Fleet`, as its flag, its form field and its messages put it."""

from hgap.model.fleet.money_settings import MONEY, SITES_TO_CHOOSE
from hgap.model.fleet.setting import Setting
from hgap.text.jobs import JOBS
from hgap.text.units import SECONDS_PER_HOUR


def _side_turn(side: str) -> Setting:
    return Setting(
        f"{side}_turn_cost",
        "cost",
        noun=f"the {side}-turn cost",
        flag_help=f"for each {side} turn of over 45° at a choice of ways; seconds, with speeds",
        label=f"Each {side} turn",
        explanation=f"Added for a turn to the {side} of over 45°, at a junction with a choice of "
        "ways. A bend in the road is free.",
        project_format=2,
        needs_coordinates=True,
    )


SETTINGS_BY_HEADING: dict[str, tuple[Setting, ...]] = {
    "Vehicles": (
        Setting(
            "types",
            "types",
            noun="the vehicle types",
            flag_help="a row for each type at each depot: type, depot, count, capacity, shift, "
            "fixed_cost, end, weight, height, width, and speeds and rates named as their flags are",
            metavar="TABLE",
            label="Vehicle types",
            explanation="A row for each type at each depot. An empty count is no limit, and an "
            "empty capacity or shift is the general one.",
            project_format=2,
            irregular_flag="--fleet",
        ),
        Setting(
            "vehicles",
            "counts",
            noun="a vehicle count",
            flag_help="the most routes from each depot, in order",
            metavar="3,2",
            label="Limit the vehicles at each depot",
            explanation="A vehicle drives one route. Without a limit, a depot sends out as many as "
            "it needs.",
        ),
        Setting(
            "objective",
            "choice",
            noun="the objective",
            flag_help="what counts before the total: the longest route, when each priority is "
            "done, or the number of vehicles",
            label="Objective",
            explanation="Sharing evenly makes the longest route as short as it can be with your "
            "vehicles. Priorities first finishes priority 1 as soon as it can, then priority 2, "
            "and so on. Fewest vehicles finds the smallest fleet. The total comes second.",
            choices=("total", "longest", "priority", "vehicles"),
        ),
        Setting(
            "best_effort",
            "switch",
            noun="best effort",
            flag_help="if the fleet cannot do everything, serve the most value and list the rest",
            label="Do what the fleet can",
            explanation="If not all can be done, the most valuable work is, and the rest is "
            "listed. A street is worth its length, unless it has a value. With priorities and no "
            "values, the first priority comes first.",
            project_format=7,
        ),
        Setting(
            "minimise",
            "measure",
            noun="what is minimised",
            flag_help="what the cost is (default: time with speeds, and otherwise distance)",
            label="Minimise",
            explanation="Time is that of driving, serving and each unloading, and needs speeds. "
            "Money needs rates, and counts waiting too. The objective comes first, and this "
            "second.",
            choices=("distance", "time", "money"),
            project_format=4,
        ),
        Setting(
            "deadline",
            "deadlines",
            noun="a deadline",
            flag_help="when each priority must be done; hours or 1:30, with speeds",
            metavar="1=2,2=4",
            label="Deadlines",
            explanation="Every street of that priority is finished by then.",
            project_format=2,
        ),
    ),
    "Job": (
        Setting(
            "job",
            "job",
            noun="the job",
            flag_help="gives pages and sheets the job's own words; changes no plan",
            label="Job",
            explanation="Gives the pages, the sheets and the phone the job's own words and units.",
            choices=tuple(JOBS),
            project_format=5,
        ),
        Setting(
            "passes",
            "passes",
            noun="the passes",
            flag_help="serving passes of every street, and of priorities; a column passes wins; "
            "may be repeated",
            metavar="2,1=4",
            label="Passes",
            explanation="One for each lane. On a two-way street half go each way. A street's own "
            "number comes first, and then its priority's.",
            project_format=5,
        ),
        Setting(
            "rate",
            "spread",
            noun="the spread rate",
            flag_help="demand for each km of each pass, as salt is spread; such as 300 lb/mi",
            metavar="R",
            label="Spread rate",
            explanation="What each pass uses for its length, on top of any demand of the street.",
            project_format=5,
        ),
        Setting(
            "cycle",
            "cycles",
            noun="a cycle time",
            flag_help="the longest that a route which serves each priority may be out; may be "
            "repeated",
            metavar="1=2h,2=4h",
            label="Cycle times",
            explanation="A route that serves that priority is home again within this time. Driven "
            "again and again, it treats each such street that often.",
            project_format=5,
        ),
    ),
    "Stops and kerbs": (
        Setting(
            "stop_time",
            "span",
            noun="the time at each stop",
            flag_help="the service time of a stop that has none of its own",
            metavar="20s",
            label="Time at each stop",
            explanation="For each stop or point with no service time of its own. It needs speeds.",
            project_format=6,
        ),
        Setting(
            "one_side",
            "switch",
            noun="collecting on one side",
            flag_help="collect on the vehicle's own kerb only: each kerb with work is a pass",
            label="Collect on one side only",
            explanation="As a side-loader does. Each kerb with work is a pass, and an empty kerb "
            "is not served.",
            project_format=6,
        ),
        Setting(
            "drive_on",
            "choice",
            noun="the side to drive on",
            flag_help="which kerb is a vehicle's own (default: right)",
            label="Drive on the",
            explanation="Says which kerb is a vehicle's own. Maps are drawn to match.",
            choices=("right", "left"),
            project_format=6,
        ),
    ),
    "Speeds and shift": (
        Setting(
            "drive_speed",
            "speed",
            noun="the driving speed",
            flag_help="gives every step a duration, and by default minimises time; needs lengths",
            metavar="KMH",
            label="Driving speed (km/h)",
            explanation="With a speed, routes are planned by time, and the shift is in hours.",
        ),
        Setting(
            "serve_speed",
            "speed",
            noun="the serving speed",
            flag_help="while serving (default: --drive-speed)",
            metavar="KMH",
            label="Serving speed (km/h)",
            explanation="While gritting, sweeping or collecting.",
        ),
        Setting(
            "speed_limits",
            "switch",
            noun="speed limits",
            flag_help="drive no street faster than its maxspeed; needs speeds",
            label="Keep to the map's speed limits",
            explanation="No street is driven faster than its maxspeed. A column named speed "
            "always counts.",
            project_format=2,
        ),
        Setting(
            "shift",
            "limit",
            noun="the shift",
            flag_help="the most a route may take; hours or 7:30, with speeds",
            metavar="S",
            label="Longest shift",
            explanation="No route may be longer, with each unloading, turn, wait and break.",
            timed_unit=("hours", SECONDS_PER_HOUR),
        ),
        Setting(
            "breaks",
            "breaks",
            noun="a break",
            flag_help="a rest, and the span in which it starts; may be repeated",
            metavar="30min@4h-5h",
            label="Breaks",
            explanation="A break starts within its span, at a junction, and counts towards the "
            "shift. A route that is home by the span's end needs none.",
            project_format=5,
            irregular_flag="--break",
        ),
        Setting(
            "start_time",
            "clock",
            noun="the start time",
            flag_help="when routes leave, which makes times those of the clock; needs speeds",
            metavar="05:00",
            label="Routes leave at",
            explanation="With a start time, hours and deadlines go by the clock. A night may pass "
            "midnight.",
            project_format=2,
        ),
    ),
    "Week": (
        Setting(
            "week",
            "days",
            noun="the week",
            flag_help="the working days; each route runs on one of them",
            metavar="Mon-Fri",
            label="Working days",
            explanation="Each route runs on one of them, and vehicle counts hold for each day. The "
            "search chooses each street's days with the routes.",
            project_format=2,
        ),
        Setting(
            "demand_per_day",
            "switch",
            noun="demand by the day",
            flag_help="demand builds up on all seven days, and a visit takes what has built up",
            label="Demand builds up every day",
            explanation="A street's demand is for one day, and a visit takes all that has built up "
            "since the last. It needs a week.",
            project_format=2,
        ),
        Setting(
            "day_one",
            "day",
            noun="day 1",
            flag_help="which day is 1, where the days column has numbers",
            metavar="Mon",
            label="Day 1 is",
            explanation="For a column that gives the streets' days as numbers from 1 to 7.",
            project_format=2,
        ),
    ),
    "Unloading": (
        Setting(
            "unload_at",
            "junctions",
            noun="an unloading site",
            flag_help="sites to unload or refill, as --depots",
            metavar="T,U",
            label="Unloading sites",
            explanation="Tips or salt stores, where a vehicle empties or refills and then goes on. "
            "It also calls at one before it comes home. Pick them here, or click on the map.",
        ),
        Setting(
            "unload_cost",
            "cost",
            noun="the unloading cost",
            flag_help="for each unloading; seconds, with speeds",
            label="Each unloading",
            explanation="What one visit to a site adds. With no sites, vehicles unload at the "
            "depots.",
            timed_unit=("minutes", 60),
        ),
        Setting(
            "sites",
            "sites",
            noun="the sites' own times and hours",
            flag_help="in place of --unload-at, a row for each site: site, unload_time, earliest, "
            "latest",
            metavar="TABLE",
            label="Each site's time and hours",
            explanation="A vehicle may wait for a site to open, and has finished unloading by the "
            "time that it closes.",
            project_format=6,
        ),
    ),
    "Turns and sides": (
        Setting(
            "u_turn_cost",
            "cost",
            noun="the U-turn cost",
            flag_help="for each U-turn; seconds, with speeds",
            label="Each U-turn",
            explanation="Added whenever a vehicle drives straight back along the street it came "
            "by. The higher it is, the more often routes go round the block.",
        ),
        Setting(
            "no_u_turns",
            "switch",
            noun="the ban on U-turns",
            flag_help="turn round only where there is no other legal way on",
            label="No U-turns",
            explanation="Vehicles turn round only where there is no other legal way on, as in a "
            "dead end.",
            project_format=2,
        ),
        _side_turn("left"),
        _side_turn("right"),
        Setting(
            "both_sides",
            "switch",
            noun="both sides",
            flag_help="serve every two-way street once in each direction",
            label="Serve both sides of every street",
            explanation="One pass in each direction, as in sweeping and ploughing. A one-way "
            "street still gets one pass. Single streets are set on the Network page.",
        ),
    ),
    "Money": MONEY,
    "Sites to choose": SITES_TO_CHOOSE,
}
SETTINGS = tuple(setting for group in SETTINGS_BY_HEADING.values() for setting in group)
