#include "host/schedule/search_rounds.hpp"
#include <cstdlib>
#include <sstream>
#include "host/text/words.hpp"
namespace movant {
using namespace kernels;
static std::string env(const char* n, const char* d){auto*v=std::getenv(n);return v?v:d;}
static std::vector<kernels::SolverStep> parse(const Recipe& r, const std::string& text, int round){
  std::vector<kernels::SolverStep> steps; const Shape& sh=r.shape; const bool up=sh.users[1]>0&&!r.iteration.uplink_silent;
  int sub=0;
  for(auto& w: split(text,';')){ std::istringstream in(w); char c; in>>c; std::vector<double> a; for(double x; in>>x;) a.push_back(x); a.resize(8);
    auto cnt=[&](int s,double v){int m=std::min(sh.antennas[s],sh.users[s]); return v<=0?std::max(0,m+int(v)): std::min(m,int(v));};
    if(c=='D') steps.push_back(ChooseUsers{0,cnt(0,a[0]),a[1],a[2],round});
    if(c=='U') steps.push_back(ChooseUsers{1,up?cnt(1,a[0]):0,a[1],a[2],round});
    if(c=='T'&&sh.users[0]>0) steps.push_back(GridSearch{0,r.grid,a[4]>0&&up,int(a[0]),std::min(int(a[1]),sh.antennas[0]),round*5+sub++,int(a[2]),a[3]});
    if(c=='R'&&up) steps.push_back(GridSearch{1,r.grid,true,int(a[0]),std::min(int(a[1]),sh.antennas[1]),round*5+sub++,int(a[2]),a[3]});
    if(c=='P'||c=='F'){Polish p{int(a[0]),c=='P',{}}; std::istringstream k(env("K","0.08 0.03 0.005 0.05 1 0.25 0.1")); for(double&x:p.k)k>>x; steps.push_back(p);}
  }
  return steps;
}
int search_rounds(const Recipe& recipe){int n=split(env("A","D 0 0 1;T 3 0 2 1e4 0;U 0 0 2;R 2 0 2 1e4;P 30"),'|').size(); return n+(recipe.effort-1)*split(env("B","D 0 0 1"),'|').size();}
std::vector<kernels::SolverStep> search_round(const Recipe& recipe, int round){
 auto a=split(env("A","D 0 0 1;T 3 0 2 1e4 0;U 0 0 2;R 2 0 2 1e4;P 30"),'|'); auto b=split(env("B","D 0 0 1"),'|');
 return parse(recipe, round<=int(a.size())?a[round-1]:b[(round-1-a.size())%b.size()], round);}
std::vector<kernels::SolverStep> refit_round(const Recipe& recipe, int round){return parse(recipe, round==1?"D 0 0 1;U 0 0 1;F 10":round==2?"D 0 0 1;U 1 0 4;F 10":"D -1 0 1;U 1 0 1000;F 10",round);}
}
