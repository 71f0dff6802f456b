using CoGNeRe.Planning.Model;
using CoGNeRe.Solvers.Core;
using CoGNeRe.Solvers.Lp;

namespace CoGNeRe.Solvers.Tests;

/// <summary>A wave's optimum, by trying every assignment and every deterministic policy on a model of its own.</summary>
internal sealed class WaveOracle
{
    private readonly RandomWave wave;
    private readonly List<Outcome>[,] outcomes;

    public WaveOracle(RandomWave wave)
    {
        this.wave = wave;
        outcomes = new List<Outcome>[wave.Robots.Length, wave.Missions.Length];
        foreach (var (r, robot) in wave.Robots.Index())
        {
            foreach (var (m, mission) in wave.Missions.Index())
            {
                var start = new State(robot.Start, IsOpen: null, IsServed: mission.Stop is null, robot.Level);
                outcomes[r, m] = mission.Robots?.Contains(r) == false ? [] : Policies(robot, mission, start, []);
            }
        }
    }

    public double Optimum() => Best(0, 0, new double[wave.Shared.Length]);

    /// <summary>The optimum if a mission could be split among robots and policies.</summary>
    public double LpOptimum()
    {
        using var lp = new LinearProgram(Budget.Unlimited, new SolveCounters());
        int[] robots = [.. wave.Robots.Select(_ => lp.AddRow(0, 1))], missions = [.. wave.Missions.Select(_ => lp.AddRow(0, 1))];
        int[] entries = [.. wave.Shared.Select(_ => lp.AddRow(0, 0))];
        foreach (var (r, m) in robots.Index().SelectMany(_ => missions.Index(), (robot, mission) => (robot.Index, mission.Index)))
        {
            foreach (var outcome in outcomes[r, m])
            {
                lp.AddEntry(robots[r], 1);
                lp.AddEntry(missions[m], 1);
                foreach (var (row, load) in entries.Zip(outcome.Loads).Where(entry => entry.Second > 0))
                    lp.AddEntry(row, load);
                lp.EndColumn(outcome.Cost - wave.Penalty);
            }
        }
        foreach (var (row, entry) in entries.Zip(wave.Shared))
        {
            for (int before = 0; before < 40; before++)
            {
                lp.AddEntry(row, -1);
                lp.EndColumn(before * entry.QueueSeconds, upper: Math.Clamp((entry.Capacity ?? 40) - before, 0, 1));
            }
        }
        Assert.Equal(LpStatus.Optimal, lp.Solve(Simplex.Dual));
        return lp.Objective + (wave.Penalty * missions.Length);
    }

    private double Best(int mission, int busy, double[] loads)
    {
        if (wave.Shared.Zip(loads).Any(entry => entry.Second > entry.First.Capacity + 1e-12))
            return double.PositiveInfinity;
        if (mission == wave.Missions.Length)
        {
            return wave.Shared.Zip(loads, (entry, load) =>
                Enumerable.Range(0, (int)load + 1).Sum(before => before * entry.QueueSeconds * Math.Min(1, load - before))).Sum();
        }
        double best = wave.Penalty + Best(mission + 1, busy, loads);
        for (int robot = 0; robot < wave.Robots.Length; robot++)
        {
            foreach (var (cost, added) in (busy >> robot & 1) == 0 ? outcomes[robot, mission] : [])
            {
                if (cost < best)
                    best = Math.Min(best, cost + Best(mission + 1, busy | 1 << robot, [.. loads.Zip(added, (a, b) => a + b)]));
            }
        }
        return best;
    }

    /// <summary>
    /// The cost and the loads of each policy from a state that avoids the states behind it. Only a check has two outcomes that go
    /// on, and no state follows both, so the two sides are chosen independently. A policy that circles is no better than giving
    /// up.
    /// </summary>
    private List<Outcome> Policies(RandomWave.Robot robot, RandomWave.Mission mission, State state, HashSet<State> behind)
    {
        double[] none = new double[wave.Shared.Length];
        if (state.IsServed && state.Node == mission.Goal)
            return [new(0, none)];
        if (!behind.Add(state))
            return [];
        List<Outcome> found = [new(wave.Penalty, none)];
        foreach (var lane in wave.Lanes.Where(lane => lane.From == state.Node && state.Level != 0))
        {
            if (lane == wave.Door && state.IsOpen != true)
                continue;
            double failure = lane.Failure / (1 - lane.Retry), seconds = wave.LengthOf(lane) / robot.Speed / (1 - lane.Retry);
            var step = new Outcome(
                seconds + (failure * wave.Penalty), [.. wave.Shared.Select(entry => entry.Lanes.Contains(lane) ? 1.0 : 0)]);
            found.AddRange(
                From(state with { Node = lane.To, Level = state.Level - 1 }).Select(rest => step.Plus(1 - failure, rest)));
        }
        if (!state.IsServed && state.Node == mission.Stop)
        {
            found.AddRange(
                From(state with { IsServed = true }).Select(rest => new Outcome(RandomWave.StopSeconds, none).Plus(1, rest)));
        }

        if (state.Node == wave.Charger && state.Level < RandomWave.BatteryCapacity)
        {
            var charge = new Outcome((RandomWave.BatteryCapacity - state.Level.Value) * RandomWave.SecondsPerUnit, none);
            found.AddRange(From(state with { Level = (int)RandomWave.BatteryCapacity }).Select(rest => charge.Plus(1, rest)));
        }
        if (state.Node == wave.Door?.From && state.IsOpen is null)
        {
            var (check, ifBlocked) = (new Outcome(RandomWave.CheckSeconds, none), From(state with { IsOpen = false }));
            found.AddRange(From(state with { IsOpen = true })
                .SelectMany(_ => ifBlocked, (open, blocked) => check.Plus(1 - wave.Blocked, open).Plus(wave.Blocked, blocked)));
        }
        behind.Remove(state);

        var kept = new List<Outcome>();
        foreach (var outcome in found.OrderBy(outcome => outcome.Cost))
        {
            if (!kept.Exists(cheaper => cheaper.Loads.Zip(outcome.Loads).All(load => load.First <= load.Second)))
                kept.Add(outcome);
        }
        return kept;

        List<Outcome> From(State next) => Policies(robot, mission, next, behind);
    }

    private readonly record struct State(int Node, bool? IsOpen, bool IsServed, int? Level);

    private sealed record Outcome(double Cost, double[] Loads)
    {
        public Outcome Plus(double chance, Outcome rest) =>
            new(Cost + (chance * rest.Cost), [.. Loads.Zip(rest.Loads, (own, later) => own + (chance * later))]);
    }
}
