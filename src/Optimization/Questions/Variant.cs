namespace V2GService.Optimization.Questions;

/// <summary>A lot that a question has changed says so in its name, so that nobody takes it for the site as it is.</summary>
internal static class Variant
{
    public static Lot Of(Instance changed, string how)
    {
        int kept = Math.Min(changed.Name.Length, InstanceRules.MostNameLength - how.Length - " ()".Length);
        kept -= kept > 0 && char.IsHighSurrogate(changed.Name[kept - 1]) ? 1 : 0;
        return Lot.From(changed with { Name = $"{changed.Name[..kept]} ({how})".TrimStart() });
    }
}
