using System.Diagnostics;
using System.Text;

namespace Sweep.Gpu;

/// <summary>Keeps what this thread writes to <see cref="Trace"/>, the only place where ILGPU puts a compiler's log.</summary>
internal sealed class DriverLog : TraceListener
{
    // The first errors are the causes, and one fault can repeat on thousands of lines.
    private const int MostLines = 30;

    private readonly int thread = Environment.CurrentManagedThreadId;
    private readonly StringBuilder text = new();

    public DriverLog() => Trace.Listeners.Add(this);

    /// <summary>The log as indented lines, each after a line break.</summary>
    public string Lines
    {
        get
        {
            var lines = text.ToString().Split(['\r', '\n', '\0'], StringSplitOptions.RemoveEmptyEntries);
            return string.Concat(lines.Take(MostLines).Select(line => "\n  " + line))
                + (lines.Length > MostLines ? $"\n  and {lines.Length - MostLines} more lines" : "");
        }
    }

    public override void Write(string? message)
    {
        if (Environment.CurrentManagedThreadId == thread)
            text.Append(message);
    }

    public override void WriteLine(string? message) => Write(message + "\n");

    protected override void Dispose(bool disposing)
    {
        Trace.Listeners.Remove(this);
        base.Dispose(disposing);
    }
}
