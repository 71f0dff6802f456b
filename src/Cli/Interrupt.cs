using System.Runtime.InteropServices;

namespace CoGNeRe.Cli;

/// <summary>
/// Turns Ctrl-C and SIGTERM into a cancel. A repeat changes nothing: wrappers such as <c>timeout</c> deliver one signal
/// twice, and the second must not cut short the saving of a policy.
/// </summary>
internal sealed class Interrupt : IDisposable
{
    private static readonly PosixSignal[] Signals = [PosixSignal.SIGINT, PosixSignal.SIGTERM];

    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration[] registrations;

    public Interrupt() =>
        registrations = Array.ConvertAll(Signals, signal => PosixSignalRegistration.Create(signal, Handle));

    public CancellationToken Token => source.Token;

    public void Dispose()
    {
        foreach (var registration in registrations)
            registration.Dispose();
        source.Dispose();
    }

    private void Handle(PosixSignalContext signal)
    {
        signal.Cancel = true;
        source.Cancel();
    }
}
