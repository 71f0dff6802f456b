namespace CoGNeRe.Planning.Model;

/// <summary>
/// Counts the work that one thread has done, in nominal nanoseconds: each loop adds about what its steps take on a common
/// processor, as found by profiling. Only the ratios matter. Solvers share out their effort by this count and never by the
/// wall clock, so the same input gives the same policy on a busy machine as on an idle one.
/// </summary>
internal sealed class WorkClock
{
    public long Now { get; private set; }

    public void Add(long work) => Now += work;
}
