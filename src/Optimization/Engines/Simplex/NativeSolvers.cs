namespace V2GService.Optimization.Engines.Simplex;

/// <summary>
/// HiGHS and SCIP are native libraries, which a machine may be unable to load. Their solves then end as broken, and the sweep goes on with
/// the interior-point method, which is managed code.
/// </summary>
internal static class NativeSolvers
{
    private static int _told;

    /// <summary>Whether a call into a native library works. The first failure in a process is explained on standard error.</summary>
    public static bool Loads(Action call)
    {
        try
        {
            call();
            return true;
        }
        catch (Exception error) when (error.GetBaseException() is DllNotFoundException or BadImageFormatException)
        {
            if (Interlocked.Exchange(ref _told, 1) == 0)
            {
                Console.Error.WriteLine($"warning: {Explain()}");
            }

            return false;
        }
    }

    private static string Explain() => "The solvers HiGHS and SCIP cannot be loaded. "
        + (OperatingSystem.IsWindows()
            ? "They need the Microsoft Visual C++ Redistributable (x64, 2022 or later): install it, and start this program again. "
            : "They need the native files that come with this program, for x64 or Arm64, and on Linux glibc and libstdc++. ")
        + "Solving goes on without them. Schedules are checked as always, but gaps can be wider with least powers or the formulation bigM.";
}
