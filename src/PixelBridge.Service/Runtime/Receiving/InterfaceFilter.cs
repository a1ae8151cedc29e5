namespace PixelBridge.Service.Runtime.Receiving;

/// <summary>The network interfaces whose packets are taken, by the kernel's index of each. It never changes.</summary>
internal sealed class InterfaceFilter
{
    private readonly bool _takesAll;
    private readonly int[] _indexes;

    private InterfaceFilter(bool takesAll, int[] indexes)
    {
        _takesAll = takesAll;
        _indexes = indexes;
    }

    /// <summary>Takes every interface, including those that appear later.</summary>
    public static InterfaceFilter All { get; } = new(takesAll: true, []);

    public static InterfaceFilter None { get; } = Only([]);

    public static InterfaceFilter Only(IEnumerable<int> indexes) => new(takesAll: false, [.. indexes]);

    public bool Takes(int index) => _takesAll || _indexes.AsSpan().Contains(index);
}
