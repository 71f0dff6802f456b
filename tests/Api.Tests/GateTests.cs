using CoGNeRe.Api.Execution;
using CoGNeRe.Api.Monitoring;

namespace CoGNeRe.Api.Tests;

/// <summary>
/// How work within requests shares its threads. Long work here never ends by itself, so no test depends on speed.
/// </summary>
public sealed class GateTests : IDisposable
{
    private readonly MemoryReturn memory = new();
    private readonly CancellationTokenSource over = new(Machine.Patience);

    public void Dispose()
    {
        over.Cancel();
        over.Dispose();
        memory.Dispose();
    }

    [Fact]
    public async Task Small_work_passes_any_amount_of_long_work_which_all_ends_in_its_turn()
    {
        using var gate = new WorkGate(longTurns: 1, "wait", memory);
        using var release = new ManualResetEventSlim();
        int starts = 0;
        var slow = Enumerable.Range(0, 20).Select(number => Task.Run(() => gate.RunAsync(stop =>
        {
            Interlocked.Increment(ref starts);
            release.Wait(stop);
            return number;
        }, over.Token))).ToList();

        await Machine.UntilAsync(() => Task.FromResult(Volatile.Read(ref starts) >= slow.Count), "each has had a slice");
        Assert.Equal("done", await gate.RunAsync(_ => "done", over.Token));
        Assert.DoesNotContain(slow, work => work.IsCompleted);
        release.Set();
        Assert.Equal(Enumerable.Range(0, 20), await Task.WhenAll(slow));
    }

    [Fact]
    public async Task Long_work_that_has_the_gate_to_itself_is_never_interrupted()
    {
        using var gate = new WorkGate(longTurns: 1, "wait", memory);
        Assert.False(await gate.RunAsync(stop => stop.WaitHandle.WaitOne(2 * TimeSlices.Second), over.Token));
    }

    [Fact]
    public async Task A_replan_whose_time_runs_out_in_the_line_answers_with_what_its_slices_found()
    {
        using var gate = new ReplanGate(new() { Workers = 2 }, memory);
        var blockers = Enumerable.Range(0, 2)
            .Select(_ => Task.Run(() => gate.RunAsync(stop => stop.WaitHandle.WaitOne(), inputBytes: int.MaxValue, over.Token)))
            .ToList();
        string answer = await gate.RunAsync(1, (_, stop) => stop.WaitHandle.WaitOne() ? "best so far" : "", over.Token);
        Assert.Equal("best so far", answer);
        Assert.DoesNotContain(blockers, blocker => blocker.IsCompleted);
    }

    [Fact]
    public async Task A_lane_serves_by_priority_then_the_oldest_and_the_newest_in_turn_and_forgets_who_left()
    {
        var lane = new Lane(turns: 1, "wait");
        Assert.True(lane.TryEnter());
        using var leaving = new CancellationTokenSource();
        var left = lane.EnterAsync(9, leaving.Token);
        var waiters = new[] { 0, 0, 0, 5, 0 }.Select(priority => lane.EnterAsync(priority, over.Token)).ToList();
        await leaving.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => left);
        foreach (int next in new[] { 3, 4, 0, 2, 1 })
        {
            lane.Leave();
            await waiters[next];
        }
        Assert.False(lane.TryEnter());
    }
}
