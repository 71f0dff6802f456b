using System.Diagnostics;
using System.Runtime;
using CoGNeRe.Api.Monitoring;
using CoGNeRe.Planning.Model;

namespace CoGNeRe.Api.Execution;

/// <summary>
/// A multilevel feedback queue, which keeps small work from waiting for large although neither is known for what it is.
/// Work starts in a lane with a very short time slice. When that is over it moves on to the next lane, which has a longer one.
/// If that lane has a free turn, the work is not interrupted. Otherwise it is cut off, and starts afresh once it has a turn
/// there. Starting afresh loses less than half a second, and means that waiting work holds neither a thread nor a solver's
/// memory.
/// </summary>
/// <remarks>
/// Work runs on the caller's pool thread, which costs no hand-over. The pool is given a spare thread for each turn, so that HTTP
/// stays responsive however long the work takes.
/// </remarks>
internal sealed class TimeSlices : IDisposable
{
    /// <summary>Enough for a mission on a building's map, which takes a few milliseconds, even on a busy machine.</summary>
    public static readonly TimeSpan First = TimeSpan.FromMilliseconds(25);

    /// <summary>With the first, about the longest that a robot can wait without being seen to stand still.</summary>
    public static readonly TimeSpan Second = TimeSpan.FromMilliseconds(400);

    private readonly (Lane Lane, TimeSpan Slice)[] lanes;
    private readonly MemoryReturn memory;
    private readonly int allTurns;

    /// <param name="crowd">What the waiters are, for the message when there are too many.</param>
    /// <param name="memory">Is told of the work.</param>
    /// <param name="lanes">Each lane's turns and slice, shortest slice first. Work that outlasts the last is cut off.</param>
    public TimeSlices(string crowd, MemoryReturn memory, params (int Turns, TimeSpan Slice)[] lanes)
    {
        this.memory = memory;
        this.lanes = [.. lanes.Select(lane => (new Lane(lane.Turns, crowd), lane.Slice))];
        SpareThreads.Add(allTurns = lanes.Sum(lane => lane.Turns));
    }

    public int LaneCount => lanes.Length;

    /// <summary>Waits for a turn in a lane, and runs work until it returns.</summary>
    /// <param name="lane">Where to start.</param>
    /// <param name="priority">Its place in the lane's line. Higher goes first.</param>
    /// <param name="work">Is given the token that cuts it off.</param>
    /// <param name="cancellation">Ends the wait, and is part of the work's token.</param>
    /// <param name="patience">Ends the wait only.</param>
    /// <returns>Null if the work was left to end by itself, and otherwise the lane in which it should start again.</returns>
    public async Task<int?> RunAsync(
        int lane, int priority, Action<CancellationToken> work, CancellationToken cancellation,
        CancellationToken? patience = null)
    {
        await lanes[lane].Lane.EnterAsync(priority, patience ?? cancellation);
        using var turn = new Turn(lanes, lane, cancellation);
        using var thread = new SolverThread();
        using var busy = memory.BeginWork();
        try
        {
            work(turn.Token);
        }
        catch (Exception error) when (
            turn.NextLane is not null && error is OperationCanceledException or BudgetException { What: Exhausted.Cancelled })
        {
            // It was cut off, and has unwound.
        }
        return turn.NextLane;
    }

    public void Dispose() => SpareThreads.Add(-allTurns);

    /// <summary>One run of some work, which holds a turn in one lane at a time.</summary>
    private sealed class Turn : IDisposable
    {
        private readonly (Lane Lane, TimeSpan Slice)[] lanes;
        private readonly CancellationTokenSource cut;
        private readonly Lock gate = new();
        private readonly Timer timer;
        private TimeSpan deadline;
        private int lane;
        private bool isOver;

        public Turn((Lane Lane, TimeSpan Slice)[] lanes, int lane, CancellationToken cancellation)
        {
            (this.lanes, this.lane) = (lanes, lane);
            cut = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            timer = new(_ => EndSlice());
            lock (gate)
                BeginSlice();
        }

        public CancellationToken Token => cut.Token;

        /// <summary>Set once the work has been cut off.</summary>
        public int? NextLane { get; private set; }

        /// <summary>
        /// A clock that stands still while the runtime compiles or collects, since no work is to blame for that.
        /// </summary>
        private static TimeSpan Now =>
            Stopwatch.GetElapsedTime(0) - JitInfo.GetCompilationTime() - GC.GetTotalPauseDuration();

        public void Dispose()
        {
            lock (gate)
            {
                isOver = true;
                timer.Dispose();
                cut.Dispose();
                lanes[lane].Lane.Leave();
            }
        }

        private void BeginSlice()
        {
            deadline = Now + lanes[lane].Slice;
            timer.Change(lanes[lane].Slice, Timeout.InfiniteTimeSpan);
        }

        private void EndSlice()
        {
            lock (gate)
            {
                if (isOver)
                    return;
                if (deadline - Now is { TotalMilliseconds: >= 1 } left)
                {
                    timer.Change(left, Timeout.InfiniteTimeSpan);
                }
                else if (lane + 1 < lanes.Length && lanes[lane + 1].Lane.TryEnter())
                {
                    lanes[lane++].Lane.Leave();
                    BeginSlice();
                }
                else
                {
                    NextLane = lane + 1;
                    cut.Cancel();
                }
            }
        }
    }
}
