using V2GService.Optimization.Methods.Windows.Branching;

namespace V2GService.Optimization.Methods.Windows;

/// <summary>What the searches of one sweep learn from each other.</summary>
internal sealed class Experience
{
    public ColumnPool Columns { get; } = new();

    public PseudoCosts PseudoCosts { get; } = new();

    public TreePool Trees { get; } = new();
}
