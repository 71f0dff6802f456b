using BenchmarkDotNet.Attributes;
using CoGNeRe.Planning.Generators;
using CoGNeRe.Planning.Model;
using CoGNeRe.Solvers.Heuristics;
using CoGNeRe.Solvers.Heuristics.Catalog;

namespace CoGNeRe.Benchmarks.Kernels;

/// <summary>What the search pays per state, on a generated blocksworld of ten blocks.</summary>
[MemoryDiagnoser]
public class SearchKernels
{
    private const int States = 10_000;

    private readonly Problem problem = PpddlProblem.Read([new("blocks", Blocksworld.Slippery(10, seed: 1))]);
    private readonly IHeuristic guide, cheapest, stronger;

    public SearchKernels()
    {
        var space = Explore();
        var stages = HeuristicCatalog.Admissible(space, new(500)).Take(2).Select(stage => stage.Build()).ToList();
        (guide, cheapest, stronger) = (HeuristicCatalog.Guide(space), stages[0], stages[^1]);
    }

    [Benchmark(OperationsPerInvoke = States)]
    public int Expand() => Explore().StateCount;

    [Benchmark(OperationsPerInvoke = States)]
    public double Guide() => Sum(guide);

    [Benchmark(OperationsPerInvoke = States)]
    public double FirstEstimate() => Sum(cheapest);

    [Benchmark(OperationsPerInvoke = States)]
    public double SecondEstimate() => Sum(stronger);

    private static double Sum(IHeuristic estimate)
    {
        double sum = 0;
        for (int state = 0; state < States; state++)
            sum += estimate.Of(new(state));
        return sum;
    }

    private StateSpace Explore()
    {
        var space = problem.CreateSpace(Budget.Unlimited, mergeStates: true);
        for (int state = 0; state < States; state++)
            space.Choices(new(state));
        return space;
    }
}
