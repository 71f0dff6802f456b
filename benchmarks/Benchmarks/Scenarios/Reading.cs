using System.Diagnostics;
using System.Text;
using CoGNeRe.Planning.Generators;
using CoGNeRe.Planning.Model;

namespace CoGNeRe.Benchmarks.Scenarios;

/// <summary>Time and memory to read and ground an input, and one about ten times its size, in this process.</summary>
internal static class Reading
{
    public static Task RunAsync(Bench bench)
    {
        (Input Small, Input Large)[] pairs =
        [
            (Input.Of("Explicit JSON", new SlipperyGrid(100, 100).Write), Input.Of("", new SlipperyGrid(316, 316).Write)),
            (Tireworld(40), Tireworld(122)),
            (Input.Of("Map", new Warehouse().Write), Input.Of("", new Warehouse(316, 158).Write)),
        ];
        Bench.Header("Format", "Input MB", "Size ratio", "ms", "Time ratio", "Allocated MB", "Memory ratio");
        foreach (var (small, large) in pairs)
        {
            // The large one goes first, so that both are read by fully optimised code.
            var (b, a) = (Measure(large, bench.Repeats), Measure(small, bench.Repeats));
            Bench.Row(
                small.Name, $"{a.Size:0.0}, {b.Size:0.0}", $"{b.Size / a.Size:0.0}", $"{a.Time:0}, {b.Time:0}",
                $"{b.Time / a.Time:0.0}",
                $"{a.Memory:0.0}, {b.Memory:0.0}", $"{b.Memory / a.Memory:0.0}");
        }
        return Task.CompletedTask;
    }

    private static Input Tireworld(int size) => new("PPDDL", null, Encoding.UTF8.GetBytes(TriangleTireworld.Generate(size)));

    private static (double Size, double Time, double Memory) Measure(Input input, int repeats)
    {
        var times = new List<double>();
        long allocated = 0;
        for (int i = 0; i < repeats; i++)
        {
            GC.Collect();
            long before = GC.GetAllocatedBytesForCurrentThread();
            var clock = Stopwatch.StartNew();
            RequestReader.Read([new("problem", null, input.Problem)]).Problem.Prepare(Budget.Unlimited);
            times.Add(clock.Elapsed.TotalMilliseconds);
            allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        }
        return (input.Problem.Length / 1e6, Bench.Median(times), allocated / 1e6);
    }
}
