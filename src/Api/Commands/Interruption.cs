using System.Runtime.InteropServices;

namespace V2GService.Api.Commands;

/// <summary>The first Ctrl-C or SIGTERM asks the work to stop. A second one ends the program at once.</summary>
internal sealed class Interruption : IDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly PosixSignalRegistration[] _registrations;

    public Interruption() => _registrations =
    [
        PosixSignalRegistration.Create(PosixSignal.SIGINT, signal => Handle(signal, ExitCode.Interrupted)),
        PosixSignalRegistration.Create(PosixSignal.SIGTERM, signal => Handle(signal, ExitCode.Terminated)),
    ];

    public CancellationToken Token => _stop.Token;

    public int Code { get; private set; }

    public void Dispose()
    {
        Array.ForEach(_registrations, registration => registration.Dispose());
        _stop.Dispose();
    }

    private void Handle(PosixSignalContext signal, int code)
    {
        (signal.Cancel, Code) = (!_stop.IsCancellationRequested, code);
        _stop.Cancel();
    }
}
