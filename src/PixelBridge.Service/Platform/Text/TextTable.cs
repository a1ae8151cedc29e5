namespace PixelBridge.Service.Platform.Text;

/// <summary>Rows of text in aligned columns.</summary>
internal sealed class TextTable(string indent = "")
{
    private readonly List<string[]> _rows = [];

    public TextTable Add(params string[] cells)
    {
        _rows.Add(cells);
        return this;
    }

    public void WriteTo(TextWriter writer)
    {
        // A row's last cell may run on without widening its column.
        var widths = Enumerable
            .Range(0, _rows.Select(row => row.Length).DefaultIfEmpty().Max())
            .Select(column => _rows.Max(row => column < row.Length - 1 ? row[column].Length : 0))
            .ToArray();
        foreach (var row in _rows)
        {
            writer.WriteLine((indent + string.Join("   ", row.Select((cell, column) => cell.PadRight(widths[column])))).TrimEnd());
        }
    }
}
