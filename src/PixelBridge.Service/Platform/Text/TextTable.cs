namespace PixelBridge.Service.Platform.Text;

/// <summary>Rows of text in aligned columns.</summary>
internal sealed class TextTable(string indent = "")
{
    private const string ColumnGap = "   ";

    private readonly List<string[]> _rows = [];

    public TextTable Add(params string[] cells)
    {
        _rows.Add(cells);
        return this;
    }

    public void WriteTo(TextWriter writer)
    {
        var columnCount = _rows.Select(row => row.Length).DefaultIfEmpty().Max();
        int[] widths = [.. Enumerable.Range(0, columnCount).Select(WidthOf)];
        foreach (var row in _rows)
        {
            var cells = row.Select((cell, column) => cell.PadRight(widths[column]));
            var line = indent + string.Join(ColumnGap, cells);
            writer.WriteLine(line.TrimEnd());
        }
    }

    /// <summary>A row's last cell has nothing after it, so it may run on without widening its column.</summary>
    private int WidthOf(int column) => _rows.Max(row => column < row.Length - 1 ? row[column].Length : 0);
}
