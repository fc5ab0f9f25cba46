using System.Globalization;

namespace V2GService.Domain;

/// <summary>Collects the faults of one input, so that one answer can list them all.</summary>
internal sealed class Faults
{
    public const int FirstYear = 1970;
    public const int LastYear = 2199;

    /// <summary>Enough for a fault on every vehicle of the largest lot; a body of nothing but faults must not fill the memory.</summary>
    private const int MostFaults = 100_000;

    private readonly List<Fault> _found;
    private readonly HashSet<string> _unreadable;
    private readonly string _prefix;

    public Faults()
        : this([], [], "")
    {
    }

    private Faults(List<Fault> found, HashSet<string> unreadable, string prefix) =>
        (_found, _unreadable, _prefix) = (found, unreadable, prefix);

    public int Count => _found.Count;

    /// <summary>Whether some value is only a stand-in for one that could not be read.</summary>
    public bool HasUnreadable => _unreadable.Count > 0;

    public static string Show(double value) => value.ToString("G10", CultureInfo.InvariantCulture);

    public static string Show(DateTimeOffset value) => value.ToString("yyyy-MM-dd'T'HH:mm:sszzz", CultureInfo.InvariantCulture);

    public static string Show(string value)
    {
        const int Longest = 60;
        if (value.Length <= Longest)
        {
            return $"\"{value}\"";
        }

        int kept = char.IsHighSurrogate(value[Longest - 1]) ? Longest - 1 : Longest;
        return $"\"{value[..kept]}…\"";
    }

    /// <summary>The same collection, for the fields of a nested object.</summary>
    public Faults Under(string path) => new(_found, _unreadable, _prefix + path + ".");

    public string PathOf(string name) => _prefix + name;

    /// <summary>Records a value that could not be read. Rules then keep quiet about the stand-in that took its place.</summary>
    public void AddUnreadable(string path, string message)
    {
        Add(path, message);
        _unreadable.Add(_prefix + path);
    }

    public void Add(string path, string message)
    {
        if (IsReadable(path))
        {
            _found.Add(new Fault(_prefix + path, message));
        }

        if (_found.Count == MostFaults)
        {
            _found.Add(new Fault("$", $"Checking stopped after {MostFaults} faults."));
            ThrowIfAny();
        }
    }

    /// <summary>Records a fault unless the rule holds; returns whether the value can be relied on.</summary>
    public bool Require(bool holds, string path, string message)
    {
        if (!holds)
        {
            Add(path, message);
        }

        return holds && IsReadable(path);
    }

    /// <summary>An unset value passes. NaN does not.</summary>
    public bool Range(string path, double? value, double least, double most, string? why = null)
    {
        if (value is not { } seen)
        {
            return true;
        }

        string reason = why is null ? "" : $" ({why})";
        return seen >= least && seen <= most
            ? IsReadable(path)
            : Require(false, path, $"{Show(seen)} is not allowed: it must be from {Show(least)} to {Show(most)}{reason}.");
    }

    public bool Time(string path, DateTimeOffset value) => value.Year is >= FirstYear and <= LastYear
        ? IsReadable(path)
        : Require(false, path, $"{Show(value)} is not allowed: the year must be from {FirstYear} to {LastYear}.");

    public bool Text(string path, string value, int least, int most)
    {
        if (value.Length < least || value.Length > most)
        {
            return Require(false, path, $"{value.Length} characters are not allowed: it must have from {least} to {most}.");
        }

        return Require(!value.Contains('\0'), path, "A NUL character is not allowed.");
    }

    public void ThrowIfAny()
    {
        if (_found.Count > 0)
        {
            throw new InvalidInputException([.. _found]);
        }
    }

    private bool IsReadable(string path)
    {
        string whole = _unreadable.Count > 0 ? _prefix + path : "";
        for (string at = whole; at.Length > 0; at = at[..Math.Max(0, at.LastIndexOfAny(['.', '[']))])
        {
            if (_unreadable.Contains(at))
            {
                return false;
            }
        }

        return true;
    }
}
