// The workloads of configs/benchmarks as a specialist would write them in C++: one program per model,
// OpenMP across cores, explicit SIMD across grid points, subnormals flushed, no output file.
//   g++ -O3 -march=native -mprefer-vector-width=512 -ffast-math -fopenmp -I/usr/include/eigen3 peers.cpp -o peers
//   ./peers WORKLOAD ROWS COLUMNS     prints the mean of the workload's checked column
#include <Eigen/Eigenvalues>
#include <array>
#include <boost/numeric/odeint.hpp>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <string>
#if defined(__SSE__)
#include <xmmintrin.h>
#endif

#if defined(__AVX512F__)
constexpr int Width = 8;
#elif defined(__AVX__)
constexpr int Width = 4;
#else
constexpr int Width = 2;
#endif
using Lanes = double __attribute__((vector_size(Width * sizeof(double))));

struct Axis {
    double from, to;
    long count;
    double at(long i) const { return count == 1 ? from : from + (to - from) * i / (count - 1); }
    Lanes lanes(long i) const {
        Lanes v;
        for (int l = 0; l < Width; l++) v[l] = at(i + l);
        return v;
    }
};

static Lanes all(double x) { return Lanes{} + x; }
static double sum(Lanes v) {
    double s = 0;
    for (int l = 0; l < Width; l++) s += v[l];
    return s;
}

// Mean over the grid of body(row value, first column), which covers `stride` columns.
template <class Body> double mean_over(Axis rows, Axis columns, int stride, Body body) {
    if (columns.count % stride) {
        std::fprintf(stderr, "COLUMNS must be a multiple of %d\n", stride);
        std::exit(2);
    }
    double total = 0;
#pragma omp parallel reduction(+ : total)
    {
#if defined(__SSE__)
        _mm_setcsr(_mm_getcsr() | 0x8040);
#endif
#pragma omp for schedule(dynamic)
        for (long i = 0; i < rows.count; i++)
            for (long j = 0; j < columns.count; j += stride) total += body(rows.at(i), j);
    }
    return total / (rows.count * columns.count);
}

// Smallest spectral radius among the feasible equilibria, by Eigen's dense solver.
static double stability(long n, long m) {
    Axis fys{2, 40, m};
    return mean_over({2, 60, n}, fys, 1, [&](double fx, long j) {
        const double fy = fys.at(j), a = 0.05, b = 0.01, px = 0.15, py = 0.225;
        const double gx = fx * px - 1, gy = fy * py - 1, c = a * a - b * b;
        const double at[4][2] = {{0, 0}, {gx / a, 0}, {0, gy / a}, {(a * gx - b * gy) / c, (a * gy - b * gx) / c}};
        double least = 1e300;
        for (auto [x, y] : at) {
            if (x < 0 || y < 0) continue;
            const double dx = 1 + a * x + b * y, dy = 1 + b * x + a * y;
            const double ax = px / (dx * dx), ay = py / (dy * dy);
            Eigen::Matrix4d jacobian;
            jacobian << 0, fx, 0, 0, ax * (1 + b * y), 0, -ax * b * x, 0, 0, 0, 0, fy, -ay * b * y, 0, ay * (1 + b * x), 0;
            Eigen::EigenSolver<Eigen::Matrix4d> solver(jacobian, false);
            if (solver.info() == Eigen::Success)
                least = std::min(least, std::sqrt(solver.eigenvalues().cwiseAbs2().maxCoeff()));
        }
        return least;
    });
}

// The greatest real part of the eigenvalues of a Jacobian with no zero entry.
static double dense_stability(long n, long m) {
    Axis growths{0.5, 2, m};
    return mean_over({0.2, 1, n}, growths, 1, [&](double overlap, long j) {
        const double r[4] = {growths.at(j), 0.72, 1.53, 1.27}, level[4] = {0.3, 0.46, 0.13, 0.36};
        const double a[4][4] = {{1, 1.09, 1.52, 0.2}, {0.1, 1, 0.44, 1.36}, {2.33, 0.15, 1, 0.47}, {1.21, 0.51, 0.35, 1}};
        Eigen::Matrix4d jacobian;
        for (int i = 0; i < 4; i++)
            for (int k = 0; k < 4; k++) jacobian(i, k) = -r[i] * level[i] * (i == k ? 1 : overlap) * a[i][k];
        return Eigen::EigenSolver<Eigen::Matrix4d>(jacobian, false).eigenvalues().real().maxCoeff();
    });
}

static double map(long n, long m) {
    constexpr int K = 4;
    Axis fys{2, 100, m};
    return mean_over({0.1, 30, n}, fys, K * Width, [&](double fx1, long j) {
        Lanes fy[K], x1[K], x2[K], y1[K], y2[K];
        for (int k = 0; k < K; k++) fy[k] = fys.lanes(j + k * Width), x1[k] = x2[k] = y1[k] = y2[k] = all(1);
        for (int t = 0; t < 20000; t++)
#pragma GCC unroll 4
            for (int k = 0; k < K; k++) {
                Lanes u = x1[k] / (1 + 0.2 * x1[k] + 0.1 * y1[k]), v = y1[k] / (1 + 0.1 * x1[k] + 0.2 * y1[k]);
                x1[k] = fx1 * u + 20 * x2[k], x2[k] = 0.3 * u, y1[k] = fy[k] * y2[k], y2[k] = 0.28 * v;
            }
        return sum(x1[0] + x1[1] + x1[2] + x1[3]);
    });
}

// Largest Lyapunov exponent; exp and log come from glibc's vector library.
static double lyapunov(long n, long m) {
    constexpr int L = 4 * Width, Transient = 1000, Observe = 2000, Between = 8;
    Axis bs{0.05, 0.9, m};
    return mean_over({1.5, 3.5, n}, bs, L, [&](double r, long j) {
        alignas(64) double b[L], x[L], y[L], u[L], v[L], growth[L];
        for (int l = 0; l < L; l++) b[l] = bs.at(j + l), x[l] = 0.3, y[l] = 0.6, u[l] = 0.6, v[l] = 0.8, growth[l] = 0;
        for (int t = 0; t < Transient; t++)
#pragma omp simd
            for (int l = 0; l < L; l++) {
                double ex = std::exp(r * (1 - x[l] - 0.4 * y[l])), ey = std::exp(r * (1 - y[l] - b[l] * x[l]));
                x[l] *= ex, y[l] *= ey;
            }
        for (int t = 0; t < Observe; t += Between) {
            for (int s = 0; s < Between; s++)
#pragma omp simd
                for (int l = 0; l < L; l++) {
                    double ex = std::exp(r * (1 - x[l] - 0.4 * y[l])), ey = std::exp(r * (1 - y[l] - b[l] * x[l]));
                    x[l] *= ex, y[l] *= ey;
                    double du = ex * u[l] - r * x[l] * (u[l] + 0.4 * v[l]);
                    v[l] = ey * v[l] - r * y[l] * (v[l] + b[l] * u[l]), u[l] = du;
                }
#pragma omp simd
            for (int l = 0; l < L; l++) {
                double norm = std::sqrt(u[l] * u[l] + v[l] * v[l]);
                growth[l] += std::log(norm), u[l] /= norm, v[l] /= norm;
            }
        }
        double total = 0;
        for (double g : growth) total += g;
        return total / Observe;
    });
}

static double lorenz(long n, long m) {
    constexpr int K = 4;
    constexpr double h = 0.01, beta = 8.0 / 3;
    Axis rhos{0, 21, m};
    return mean_over({9, 11, n}, rhos, K * Width, [&](double sigma, long j) {
        Lanes rho[K], x[K], y[K], z[K];
        for (int k = 0; k < K; k++) rho[k] = rhos.lanes(j + k * Width), x[k] = all(1), y[k] = z[k] = all(0);
        for (int t = 0; t < 1000; t++)
#pragma GCC unroll 4
            for (int k = 0; k < K; k++) {
                auto f = [&](Lanes a, Lanes b, Lanes c) {
                    return std::array{sigma * (b - a), a * (rho[k] - c) - b, a * b - beta * c};
                };
                auto k1 = f(x[k], y[k], z[k]);
                auto k2 = f(x[k] + h / 2 * k1[0], y[k] + h / 2 * k1[1], z[k] + h / 2 * k1[2]);
                auto k3 = f(x[k] + h / 2 * k2[0], y[k] + h / 2 * k2[1], z[k] + h / 2 * k2[2]);
                auto k4 = f(x[k] + h * k3[0], y[k] + h * k3[1], z[k] + h * k3[2]);
                x[k] += h / 6 * (k1[0] + 2 * k2[0] + 2 * k3[0] + k4[0]);
                y[k] += h / 6 * (k1[1] + 2 * k2[1] + 2 * k3[1] + k4[1]);
                z[k] += h / 6 * (k1[2] + 2 * k2[2] + 2 * k3[2] + k4[2]);
            }
        return sum(z[0] + z[1] + z[2] + z[3]);
    });
}

// Three patches with a type III response, by RK4, with the mean of the first prey by the trapezoid rule.
static double patches(long n, long m) {
    constexpr int K = 4, Transient = 800, Observe = 400;
    constexpr double h = 0.05, crowding[3] = {1, 0.5, 0.25};
    using State = std::array<Lanes, 6>;
    Axis deaths{0.2, 0.7, m};
    return mean_over({0.001, 1, n}, deaths, K * Width, [&](double dispersal, long j) {
        Lanes loss[K], total[K];
        State s[K];
        for (int k = 0; k < K; k++) {
            loss[k] = deaths.lanes(j + k * Width) + 3 * dispersal;
            s[k] = {all(0.5), all(1), all(2), all(0.3), all(0.2), all(0.1)};
        }
        for (int t = 0; t < Transient + Observe; t++) {
            if (t == Transient)
                for (int k = 0; k < K; k++) total[k] = 0.5 * s[k][0];
            State at[K], sum[K];
#pragma GCC unroll 4
            for (int stage = 0; stage < 4; stage++)
#pragma GCC unroll 4
                for (int k = 0; k < K; k++) {
                    const State x = stage ? at[k] : s[k];
                    const Lanes arriving = dispersal * (x[3] + x[4] + x[5]);
                    State rate;
#pragma GCC unroll 3
                    for (int i = 0; i < 3; i++) {
                        const Lanes square = x[i] * x[i], eaten = square * x[3 + i] / (0.25 + square);
                        rate[i] = x[i] - crowding[i] * square - eaten;
                        rate[3 + i] = eaten + (arriving - loss[k] * x[3 + i]);
                    }
#pragma GCC unroll 6
                    for (int i = 0; i < 6; i++) {
                        sum[k][i] = stage == 0 ? rate[i] : sum[k][i] + (stage == 3 ? 1 : 2) * rate[i];
                        if (stage < 3) at[k][i] = s[k][i] + (stage == 2 ? h : h / 2) * rate[i];
                        else s[k][i] += h / 6 * sum[k][i];
                    }
                }
            for (int k = 0; k < K; k++) total[k] = t < Transient ? s[k][0] : total[k] + s[k][0];
        }
        double mean = 0;
        for (int k = 0; k < K; k++) mean += sum(total[k] - 0.5 * s[k][0]) / Observe;
        return mean;
    });
}

// Boost.odeint's Dormand-Prince 5(4) on the Rosenzweig-MacArthur model.
static double adaptive(long n, long m) {
    namespace ode = boost::numeric::odeint;
    using State = std::array<double, 2>;
    Axis deaths{0.1, 0.45, m};
    return mean_over({0.5, 4, n}, deaths, 1, [&](double capacity, long j) {
        const double death = deaths.at(j);
        State s{0.5, 0.5};
        auto f = [=](const State &p, State &d, double) {
            const double eaten = p[0] * p[1] / (1 + p[0]);
            d = {p[0] * (1 - p[0] / capacity) - eaten, eaten - death * p[1]};
        };
        ode::integrate_adaptive(ode::make_controlled(1e-8, 1e-8, ode::runge_kutta_dopri5<State>()), f, s, 0.0, 200.0, 0.01);
        return s[0];
    });
}

int main(int argc, char **argv) {
    const std::pair<std::string, double (*)(long, long)> workloads[] = {
        {"stability", stability}, {"map", map}, {"lyapunov", lyapunov}, {"lorenz", lorenz}, {"adaptive", adaptive},
        {"patches", patches}, {"dense-stability", dense_stability}};
    for (auto &[name, run] : workloads)
        if (argc == 4 && name == argv[1]) return std::printf("%.12g\n", run(std::atol(argv[2]), std::atol(argv[3]))) < 0;
    std::fprintf(stderr, "usage: peers stability|dense-stability|map|lyapunov|lorenz|adaptive|patches ROWS COLUMNS\n");
    return 2;
}
