namespace CoGNeRe.Api.Execution;

/// <summary>Too much work is waiting. The same request may well succeed a moment later.</summary>
internal sealed class OverloadException(string message) : Exception(message);

/// <summary>
/// A fixed number of turns, and the line of those who wait for one. Among the waiters of the highest priority, a free turn goes
/// alternately to the oldest and the newest. So a newcomer does not wait for a whole burst before it, and nobody waits for ever.
/// </summary>
/// <param name="turns">How many may hold a turn at once.</param>
/// <param name="crowd">What the waiters are, for the message when there are too many.</param>
internal sealed class Lane(int turns, string crowd)
{
    public const int MostWaiting = 1000;

    private readonly Lock gate = new();
    private readonly List<(int Priority, TaskCompletionSource Turn)> line = [];
    private int free = turns;
    private bool newestIsNext;

    /// <summary>Takes a turn if one is free.</summary>
    public bool TryEnter()
    {
        lock (gate)
        {
            if (free == 0)
                return false;
            free--;
            return true;
        }
    }

    /// <exception cref="OverloadException">The line is full.</exception>
    public async Task EnterAsync(int priority, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var turn = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (gate)
        {
            if (TryEnter())
                return;
            if (line.Count == MostWaiting)
                throw new OverloadException($"{MostWaiting} {crowd}.");
            line.Add((priority, turn));
        }
        using (cancellation.Register(LeaveLine))
            await turn.Task;

        void LeaveLine()
        {
            lock (gate)
            {
                if (line.Remove((priority, turn)))
                    turn.SetCanceled(cancellation);
            }
        }
    }

    /// <summary>Gives a turn back.</summary>
    public void Leave()
    {
        lock (gate)
        {
            if (line.Count == 0)
            {
                free++;
                return;
            }
            int highest = line.Max(waiter => waiter.Priority);
            int next = newestIsNext
                ? line.FindLastIndex(waiter => waiter.Priority == highest)
                : line.FindIndex(waiter => waiter.Priority == highest);
            newestIsNext = !newestIsNext;
            line[next].Turn.SetResult();
            line.RemoveAt(next);
        }
    }
}
