using BenchmarkDotNet.Attributes;
using CoGNeRe.Planning.Evaluation;
using CoGNeRe.Planning.Generators;
using CoGNeRe.Planning.Model;
using CoGNeRe.Solvers.Algorithms.ColumnGeneration;
using CoGNeRe.Solvers.Core;
using CoGNeRe.Solvers.Heuristics;
using CoGNeRe.Solvers.Search;

namespace CoGNeRe.Benchmarks.Kernels;

/// <summary>The three numerical steps of a proof, on a 100×100 slippery grid.</summary>
[MemoryDiagnoser]
public class GridKernels
{
    private readonly CostModel costs = new(500);
    private readonly StateSpace space;
    private readonly IHeuristic distances;
    private readonly BoundSearch search;
    private readonly PolicyEvaluator evaluator;

    public GridKernels()
    {
        var input = Input.Of("grid", new SlipperyGrid(100, 100).Write);
        space = RequestReader.Read([new("problem", null, input.Problem)]).Problem
            .CreateSpace(Budget.Unlimited, mergeStates: false);
        distances = new GraphDistance(space, costs);
        search = Sweep();
        evaluator = new(space);
    }

    [Benchmark]
    public double Sweeps() => Sweep().Bound;

    [Benchmark]
    public long Master()
    {
        using var master = new RestrictedMaster(space, costs, new());
        var greedy = search.Values.Greedy;
        foreach (var state in search.Envelope)
        {
            if (greedy[state].IsChoice)
                master.Add(greedy[state].Choice);
        }
        master.Solve(search.Values);
        return master.LastWork;
    }

    [Benchmark]
    public double Evaluation() => evaluator.Evaluate(search.Values.Greedy).McmpCost;

    /// <summary>A new search each time, since a restarted one would begin from its last optimum.</summary>
    private BoundSearch Sweep()
    {
        var fresh = new BoundSearch(space, costs, distances, Tolerances.FinalBound);
        while (!fresh.IsSolved)
            fresh.Step();
        return fresh;
    }
}
