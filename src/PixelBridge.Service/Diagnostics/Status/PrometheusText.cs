using System.Globalization;
using System.Text;

namespace PixelBridge.Service.Diagnostics.Status;

internal sealed record MetricLabel(string Name, string Value)
{
    public override string ToString()
    {
        var escaped = new StringBuilder(Value).Replace("\\", "\\\\").Replace("\"", "\\\"").Replace("\n", "\\n");
        return $"{Name}=\"{escaped}\"";
    }
}

/// <summary>Builds a page in Prometheus's text format. It puts "pixelbridge_" before the name of each metric.</summary>
internal sealed class PrometheusText
{
    private readonly StringBuilder _text = new();
    private string _metric = "";

    /// <summary>Begins a metric, whose samples follow. A name that ends in "_total" is a counter, and any other is a gauge.</summary>
    public void Begin(string name, string help)
    {
        _metric = $"pixelbridge_{name}";
        var type = name.EndsWith("_total", StringComparison.Ordinal) ? "counter" : "gauge";
        _text.Append(CultureInfo.InvariantCulture, $"# HELP {_metric} {help}\n");
        _text.Append(CultureInfo.InvariantCulture, $"# TYPE {_metric} {type}\n");
    }

    /// <summary>Adds a sample to the metric that was begun last.</summary>
    public void AddSample(double value, params IReadOnlyList<MetricLabel> labels)
    {
        _text.Append(_metric);
        if (labels.Count > 0)
        {
            _text.Append('{').AppendJoin(',', labels).Append('}');
        }

        _text.Append(CultureInfo.InvariantCulture, $" {value}\n");
    }

    /// <summary>Adds a metric that has one sample and no labels.</summary>
    public void Add(string name, string help, double value)
    {
        Begin(name, help);
        AddSample(value);
    }

    /// <summary>Adds a metric that is 1 when something is true, and 0 otherwise.</summary>
    public void Add(string name, string help, bool isTrue) => Add(name, help, isTrue ? 1 : 0);

    public override string ToString() => _text.ToString();
}
